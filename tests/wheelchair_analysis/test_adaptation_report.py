"""A ride with changed EEG, from a study's file to its report."""

import pytest

import bci_wheelchair

STUDY = """
seeds: 1
courses: corridor
arguments: {route: "6,0"}
settings:
  rider:
    disturbances:
      - {kind: gain, size: 0.5, start_s: 16}
      - {kind: latency, size: 0.05}
"""


def test_the_report_shows_what_was_adapted_and_why_the_chair_stopped(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY)
    (run,) = bci_wheelchair.study(tmp_path / "study.yaml", tmp_path / "out", jobs=1).runs
    log, summary = run.adaptation, run.summary
    assert (summary.arrived, summary.own_stops, len(run.halts)) == (True, 1, 1)
    assert summary.missions == sum(bool(row.mission) for row in run.selections)
    assert log["gain pz"][[0, -1]] == pytest.approx([1, 0.5], abs=0.06)
    assert log["latency_ms"][-1] == pytest.approx(50, abs=16)
    assert log["trusted"][(log["time_s"] > 18) & (log["time_s"] < 20)].max() == 0
    report = (run.folder / "report.html").read_text()
    assert "How the EEG changed" in report
    assert run.halts[0].cause in report
