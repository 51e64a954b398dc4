"""A run's folder stands alone: moved, and with its inputs gone, it is ridden again the same."""

import shutil

import bci_wheelchair
from tests.support.console_rig import flat
from wheelchair_common.map_server import write_grid


def test_a_moved_run_needs_nothing_that_it_was_made_from(tmp_path):
    (lab := tmp_path / "lab").mkdir()
    first = bci_wheelchair.ride("p300_goal", duration=1, out=lab / "first")
    saved = write_grid(flat(), lab)
    (places := lab / "places.yaml").write_text("places: {Bed: {x_m: 3.5, y_m: 6, yaw_deg: 0}}")
    inputs = {"model": first.folder / "model.npz", "world": saved, "map": saved, "places": places}
    run = bci_wheelchair.ride(
        "p300_goal", start="1,6,0", visit="Bed", duration=25, out=lab / "run", **inputs
    )
    assert run.summary.path_m > 0.5
    moved = run.folder.rename(tmp_path / "moved")
    shutil.rmtree(lab)

    assert bci_wheelchair.load_run(moved).course is not None
    for out in (tmp_path / "again", moved):
        again = bci_wheelchair.ride("p300_goal", config=moved / "settings.yaml", out=out)
        assert again.summary == run.summary
        assert again.home.places[0].name == "Bed"
    earlier = bci_wheelchair.load_run(moved / "earlier").settings.run
    assert earlier.model == moved / "earlier" / "model.npz"
    assert earlier.model.exists()


def test_a_hand_written_configs_paths_are_still_from_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_grid(flat(), tmp_path)
    (tmp_path / "configs").mkdir()
    (config := tmp_path / "configs" / "mine.yaml").write_text("run: {world: ./map.yaml}")
    run = bci_wheelchair.ride("sssep", config=config, start="1,6,0", route="4,6", duration=1)
    assert run.course.world.solid.shape == flat().cells.shape
