import math

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_sim.courses import course_names, load_course


def distances(points, starts, ends):
    """From each point (rows) to each segment (columns)."""
    along = ends - starts
    offsets = points[:, None] - starts
    share = np.clip((offsets * along).sum(2) / np.maximum((along**2).sum(1), 1e-12), 0, 1)
    return np.linalg.norm(offsets - share[..., None] * along, axis=2)


def shortest_route(course, radius):
    """Through a visibility graph whose nodes ring every corner."""
    edges = course.world.edges
    starts, ends = edges[:, :2], edges[:, 2:]
    angles = np.arange(24) * math.tau / 24
    ring = np.column_stack((np.cos(angles), np.sin(angles))) * radius / math.cos(math.pi / 24)
    nodes = (np.unique(starts, axis=0)[:, None] + 1.0001 * ring).reshape(-1, 2)
    nodes = nodes[distances(nodes, starts, ends).min(1) >= radius]
    nodes = np.vstack((course.start[:2], course.route[-1], nodes))

    def left(a, b, c):
        u, v = b - a, c - a
        return u[..., 0] * v[..., 1] > u[..., 1] * v[..., 0]

    lengths, others = np.zeros((len(nodes), len(nodes))), nodes[:, None]
    for i, node in enumerate(nodes):
        crossed = (left(node, others, starts) != left(node, others, ends)) & (
            left(starts, ends, node) != left(starts, ends, others)
        )
        clear = distances(starts, np.broadcast_to(node, nodes.shape), nodes).min(0) >= radius
        lengths[i] = np.linalg.norm(nodes - node, axis=1) * (clear & ~crossed.any(1))
    return dijkstra(lengths, indices=0)[1]


@pytest.mark.parametrize(("name", "published_m"), [("s_circuit", 12), ("corridor", 32)])
def test_the_shortest_route_is_as_long_as_the_papers(settings, name, published_m):
    course = load_course(name)
    assert course.shortest_m == published_m
    assert shortest_route(course, settings.chair.width_m / 2) == pytest.approx(
        published_m, abs=0.05
    )


def test_the_s_circuits_three_gaps_are_between_1_2_and_1_5_m():
    course = load_course("s_circuit")
    edges = course.world.edges
    half_gaps = distances(np.array(course.route[:3]), edges[:, :2], edges[:, 2:]).min(1)
    assert np.all((half_gaps >= 0.6) & (half_gaps <= 0.75))


@pytest.mark.parametrize("name", course_names())
def test_a_course_starts_at_the_origin_with_room_for_the_chair(settings, name):
    course = load_course(name)
    assert course.start == Pose()
    assert course.world.fits(settings.chair, course.start)


def test_a_misspelt_course_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match="did you mean 'corridor'"):
        load_course("coridor")
