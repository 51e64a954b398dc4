"""Finding itself with no hint: on three real laser logs, and in two simulated homes.

A log's first half is drawn into a map at its SLAM reference poses, by counting hits and passes as
slam_toolbox does; and for the rows marked "our map", by `wheelchair map`, which closes no loops.
The mapper and localiser start afresh at points of the second half, and see only its scans and raw
odometry. A fix is wrong if the chair is ever FOUND over WRONG_M or WRONG_RAD from the truth. Times
are CPU time on one core.
"""

import math
import time
from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from benchmarks.common import DATA, parser, print_table, run_all
from benchmarks.homes import HOMES, changed_home, saved_map
from shared_control.localisation.jit_warmup import warm_up
from shared_control.localisation.localiser import Localiser
from shared_control.localisation.saved_map import normalised, read_saved_map
from shared_control.logs.carmen import read_carmen
from shared_control.logs.entry import LogEntry
from shared_control.logs.offline_mapping import map_log
from shared_control.mapping import jit_warmup
from shared_control.mapping.mapper import Mapper
from shared_control.mapping.resampling import cells_at
from shared_control.ranging import read_scan
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.frames import Mounts
from wheelchair_common.geometry import Pose, Velocity, wrap
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics import sensing
from wheelchair_common.topics.navigation import FREE, OCCUPIED, UNKNOWN, Grid
from wheelchair_common.topics.truth import TRUTH
from wheelchair_sim.nodes import base

LOGS = "intel", "fr079", "mit-csail"
TRAVEL_M, GOOD_M = 5.0, 0.2
WRONG_M, WRONG_RAD = 0.5, math.radians(15)
CELL_M, MAP_REACH_M, NEAR_PATH_M = 0.05, 12.0, 1.5


class Trial(NamedTuple):
    error_m: float
    """At the end; infinite unless it is FOUND."""
    wrong: bool
    losses: int
    fix_s: float
    fix_m: float
    fix_cpu_s: float
    """Until the first fix; infinite if there was none."""
    tracking_ms: float
    mapper_ms: float
    slowest_ms: float
    errors: list
    """In metres and radians, at each reference pose while FOUND."""


def trial(saved, drive):
    """`drive` has each log entry, with the true pose of its laser or None."""
    mapper, localiser = Mapper(), Localiser(saved, print)
    first_fix, errors, losses, error_m = (math.inf,) * 3, [], 0, math.inf
    mapping, localising, tracking, travelled_m = [], [], [], 0.0
    for (scan, mount, odometry, _), truth in drive:
        was_sure, before, began = localiser.sure, mapper.pose, time.process_time()
        mapper.add_scan(scan, mount, odometry)
        mapped = time.process_time()
        localiser.update(mapper, scan.stamp)
        travelled_m += mapper.pose.distance(before) if mapping else 0.0
        mapping.append(mapped - began)
        localising.append(time.process_time() - mapped)
        if was_sure:
            tracking.append(mapping[-1] + localising[-1])
        losses += was_sure and not localiser.sure
        if localiser.sure and first_fix[0] == math.inf:
            first_fix = scan.stamp - drive[0][0].scan.stamp, travelled_m, sum(localising)
        if truth:
            laser = localiser.in_map(mapper.pose).compose(mount.pose)
            error_m = laser.distance(truth) if localiser.sure else math.inf
            errors += [(error_m, abs(wrap(laser.yaw - truth.yaw)))] * localiser.sure
    wrong = any(metres > WRONG_M or rad > WRONG_RAD for metres, rad in errors)
    times = np.mean(tracking or math.nan), np.mean(mapping), np.add(mapping, localising).max()
    return Trial(error_m, wrong, losses, *first_fix, *(1000 * each for each in times), errors)


def read_log(name):
    """Each entry, with the reference pose of its laser or None."""
    rows = np.loadtxt(DATA / "laser" / f"{name}.ref.txt").tolist()
    truths = {int(index): Pose(*pose) for index, _, *pose in rows}
    entries = read_carmen(DATA / "laser" / f"{name}.clf.gz", print)
    return [(entry, truths.get(index)) for index, entry in enumerate(entries)]


def drawn_map(drive):
    """A cell is known once two beams have reached it, and occupied if over a tenth ended there."""
    placed = [(entry, truth) for entry, truth in drive if truth]
    lasers = np.array([truth[:2] for _, truth in placed])
    corner = lasers.min(axis=0) - MAP_REACH_M - 1
    shape = ((lasers.max(axis=0) + MAP_REACH_M + 1 - corner) / CELL_M).astype(int)[::-1]
    grid = Grid(0.0, Pose(*corner.tolist()), CELL_M, np.empty(shape, np.int8))
    hits, passes = np.zeros((2, *shape), np.int32)
    steps = np.arange(0, MAP_REACH_M, CELL_M)
    for entry, truth in placed:
        beams = read_scan(entry.scan, entry.mount)
        directions = Pose(0, 0, truth.yaw - entry.mount.pose.yaw).transform(beams.directions)
        beam, step = np.nonzero(beams.hit[:, None] & (steps < beams.ranges[:, None] - CELL_M))
        np.add.at(passes, cells_at(grid, truth[:2] + directions[beam] * steps[step, None]), 1)
        ends = truth[:2] + directions * beams.ranges[:, None]
        np.add.at(hits, cells_at(grid, ends[beams.hit & (beams.ranges < MAP_REACH_M)]), 1)
    total = hits + passes
    grid.cells[:] = np.select([total < 2, hits > 0.1 * total], [UNKNOWN, OCCUPIED], FREE)
    return normalised(grid)


def our_map(drive):
    """The map of `wheelchair map`, and a function that moves a drive's reference poses into it.

    That map is bent, so each is moved as the mapper had moved the reference when it last passed.
    It gives None for a drive that leaves the mapped path.
    """
    trajectory, grid = map_log((entry for entry, _ in drive), lambda _: None)
    frames, places = [], []
    for (entry, truth), row in zip(drive, np.loadtxt(trajectory.splitlines()), strict=True):
        if truth:
            laser = Pose(*row[1:3], 2 * math.atan2(*row[6:])).compose(entry.mount.pose)
            frames.append(laser.compose(truth.inverse()))
            places.append(truth[:2])
    tree = KDTree(places)

    def moved(other):
        passes = [truth and tree.query_ball_point(truth[:2], NEAR_PATH_M) for _, truth in other]
        if [] in passes:
            return None
        pairs = zip(other, passes, strict=True)
        return [
            (entry, near and frames[max(near)].compose(truth)) for (entry, truth), near in pairs
        ]

    return normalised(grid), moved


def stretches(drive, count):
    """That many parts of `drive`, evenly spread, each of TRAVEL_M along the reference."""
    indices = [index for index, (_, truth) in enumerate(drive) if truth]
    places = np.array([drive[index][1][:2] for index in indices])
    along = np.r_[0, np.hypot(*np.diff(places, axis=0).T).cumsum()]
    starts = np.searchsorted(along, np.linspace(0, along[-1] - 2 * TRAVEL_M, count))
    ends = np.searchsorted(along, along[starts] + TRAVEL_M)
    return [drive[indices[a] : indices[b] + 1] for a, b in zip(starts, ends, strict=True)]


def is_on(saved, drive):
    """Whether the whole of `drive` is on floor that the map knows."""
    places = np.array([truth[:2] for _, truth in drive if truth])
    return bool((saved.cells[cells_at(saved, places)] != UNKNOWN).all())


def home_drive(name, seed):
    """TRAVEL_M of wandering in a changed home from a random pose, with the simulator's noise."""
    world, rng = changed_home(name, seed % 5), np.random.default_rng(seed)
    room_m = ndimage.distance_transform_edt(~world.solid) * world.resolution
    rooms = ndimage.label(room_m > 0.4)[0]
    settings = preset_settings()
    indoors = rooms == np.bincount(rooms[rooms > 0]).argmax()
    cells = np.argwhere(indoors & (room_m > settings.chair.reach_m + 0.1))
    x, y = ((rng.choice(cells)[::-1] + 0.5) * world.resolution).tolist()
    start = world.origin.compose(Pose(x, y, rng.uniform(-math.pi, math.pi)))
    run = {"system": "goto", "start": start, "seed": seed, "map": saved_map(name)}
    settings = override(settings, {"run": run | {"sensors": "laser"}})
    bus, mounts, truths, odometries, scans = LockstepBus(), Mounts(settings.chair), [], [], []
    base.connect(bus, settings, world)
    for topic, records in ((TRUTH, truths), (sensing.ODOM, odometries), (sensing.SCAN, scans)):
        bus.subscribe(topic, records.append)
    publish, turn = bus.publisher(sensing.CMD_VEL), rng.choice([-0.6, 0.6])
    pose, travelled_m = start, 0.0
    while travelled_m < TRAVEL_M and bus.now() < 300:
        ahead = (world.origin.relative(pose).compose(Pose(d)) for d in (0.15, 0.3))
        room = min(room_m[int(p.y / world.resolution), int(p.x / world.resolution)] for p in ahead)
        publish(Velocity(0.3, 0.0) if room > settings.chair.reach_m + 0.05 else Velocity(0.0, turn))
        bus.run(0.1)
        pose, travelled_m = truths[-1].pose, travelled_m + truths[-1].pose.distance(pose)

    def at_scans(records):
        x, y, yaw = np.array([record.pose for record in records]).T
        stamps, known = [scan.stamp for scan in scans], [record.stamp for record in records]
        columns = (np.interp(stamps, known, each).tolist() for each in (x, y, np.unwrap(yaw)))
        return map(Pose, *columns)

    mount = mounts.get(scans[0].frame)
    return [
        (LogEntry(scan, mount, odometry, 0.0), truth.compose(mount.pose))
        for scan, odometry, truth in zip(scans, at_scans(odometries), at_scans(truths), strict=True)
    ]


def trials(saved, drives):
    jit_warmup.warm_up()
    warm_up()
    return [trial(saved, drive) for drive in drives]


def finding_row(name, results):
    def spread(values, unit):
        median, high = np.quantile(values, [0.5, 0.95], method="higher")
        return f"{median:.2f}, {high:.2f} {unit}"

    good = sum(each.error_m <= GOOD_M for each in results)
    tracking_ms = np.nanmean([each.tracking_ms for each in results])
    return (
        name,
        f"{good} of {len(results)}",
        sum(each.wrong for each in results),
        spread([each.fix_s for each in results], "s"),
        spread([each.fix_m for each in results], "m"),
        spread([each.fix_cpu_s for each in results], "s"),
        f"{tracking_ms:.2f}",
        f"{tracking_ms / np.mean([each.mapper_ms for each in results]):.1f}",
        f"{max(each.slowest_ms for each in results):.0f}",
    )


def following_row(name, results, drives):
    metres, rad = np.array([error for each in results for error in each.errors]).T
    references = sum(truth is not None for drive in drives for _, truth in drive)
    return (
        name,
        f"{len(metres) / references:.1%}",
        f"{100 * np.median(metres):.1f}, {100 * np.quantile(metres, 0.95):.1f}, "
        f"{100 * metres.max():.1f} cm",
        f"{np.degrees(np.quantile(rad, 0.95)):.2f}°",
        sum(each.losses for each in results),
    )


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--starts", type=int, default=50, help="in each log and each home")
    options = arguments.parse_args()
    maps, on_map, off_map, whole, ours = {}, {}, {}, {}, {}
    for name in LOGS:
        log = read_log(name)
        maps[name], whole[name] = drawn_map(log[: len(log) // 2]), [log[len(log) // 2 :]]
        drives = stretches(whole[name][0], options.starts)
        on_map[name] = [drive for drive in drives if is_on(maps[name], drive)]
        off_map[name] = [drive for drive in drives if not is_on(maps[name], drive)]
        grid, moved = our_map(log[: len(log) // 2])
        ours[f"{name}, our map"] = grid, list(filter(None, map(moved, drives)))
    for name in HOMES:
        maps[name] = read_saved_map(saved_map(name))
        on_map[name] = [home_drive(name, seed) for seed in range(options.starts)]

    def measure(drives_by_map):
        cases = [(maps[name], drives) for name, drives in drives_by_map]
        return run_all(trials, cases, options.jobs)

    found = dict(zip(maps, measure(on_map.items()), strict=True))
    print("Starts on the map. Pairs are the median and the 95th percentile.\n")
    header = "map", f"within {GOOD_M} m", "wrong", "first fix", "travel to it", "its CPU"
    header += "ms a scan", "/ mapper alone", "slowest ms"
    in_ours = dict(zip(ours, run_all(trials, ours.values(), options.jobs), strict=True))
    print_table(header, [finding_row(*each) for each in (found | in_ours).items()])

    print("Following: each log's whole second half, and the drives in the homes.\n")
    followed = found | dict(zip(LOGS, measure(whole.items()), strict=True))
    rows = [following_row(name, followed[name], (on_map | whole)[name]) for name in maps]
    print_table(("map", "found", "median, 95%, worst", "heading, 95%", "times lost"), rows)

    print("Where it should not be sure.\n")
    partly = [each for results in measure(off_map.items()) for each in results]
    pairs = [(name, on_map[other][::20]) for name, other in permutations(maps, 2)]
    elsewhere = [each.fix_s < math.inf for results in measure(pairs) for each in results]
    right = sum(each.error_m <= GOOD_M for each in partly)
    rows = [
        ("partly or wholly off the map", len(partly), right, sum(each.wrong for each in partly)),
        ("another building's map", len(elsewhere), 0, sum(elsewhere)),
    ]
    print_table(("starts", "count", f"within {GOOD_M} m", "wrong"), rows)
    metres, rad = np.max([error for each in partly for error in each.errors], axis=0)
    print(f"Worst while FOUND and partly off the map: {metres:.2f} m, {math.degrees(rad):.0f}°")


if __name__ == "__main__":
    main()
