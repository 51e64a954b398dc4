"""Writes the run's folder."""

from wheelchair_analysis.tables import Tables
from wheelchair_analysis.tally import Tally
from wheelchair_analysis.whereabouts import follow_chair
from wheelchair_common.bus import Bus
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import COMMAND, Command
from wheelchair_common.topics.run import RUN_STATE, RunState, Stage
from wheelchair_common.topics.selection import SELECTION, Selection
from wheelchair_common.topics.truth import INTENT, Truth


def connect(bus: Bus, settings: Settings) -> None:
    run = settings.run
    has_rider = run.system != "goto"
    tally = Tally(
        knows_intent=run.simulated_rider or not has_rider, knows_contact=run.base == "sim"
    )
    tables = Tables(run.out, with_selections=has_rider)
    latest: Truth | None = None

    def on_truth(truth: Truth) -> None:
        nonlocal latest
        latest = truth
        if tally.on_truth(truth):
            tables.add_pose(tally.since_start(truth.stamp), truth.pose)

    def on_run(state: RunState) -> None:
        tally.on_run(state)
        if state.stage >= Stage.RUNNING and latest and tally.sample(latest):  # both ends
            tables.add_pose(tally.since_start(latest.stamp), latest.pose)

    def on_selection(selection: Selection) -> None:
        if tally.running:
            judged = tally.on_selection(selection, bus.now())
            tables.add_selection(judged, latest.pose if latest else run.start)

    def on_command(_: Command) -> None:
        tally.missions += tally.running

    def close() -> None:
        tables.close()
        tally.summary().write(run.out)
        if has_rider:
            from wheelchair_analysis.report import write_report  # it loads the world

            write_report(run.out)

    follow_chair(bus, run, on_truth)
    bus.subscribe(RUN_STATE, on_run)
    bus.subscribe(INTENT, tally.on_intent)
    bus.subscribe(SELECTION, on_selection)
    bus.subscribe(COMMAND, on_command)
    bus.at_exit(close)


def main() -> None:
    run_node("recorder", connect)
