"""The navigator node: from commands to velocities, the plan, and the goals and moves on offer."""

from functools import partial

from shared_control.driving.velocity_smoother import PERIOD_S
from shared_control.goal_server import GoalServer
from shared_control.home.jit_warmup import warm_up as warm_up_trips
from shared_control.jit_warmup import warm_up
from shared_control.nav2.commander import Commander
from shared_control.nav2.missions import Nav2
from shared_control.navigator import Navigator
from shared_control.sensor_set import sonars_in_use
from shared_control.status_publisher import StatusPublisher
from shared_control.yielding import Yielding
from wheelchair_common.bus import Bus
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics import navigation, safety, sensing
from wheelchair_common.topics.home import HOME, LOCALISATION
from wheelchair_common.topics.navigation import StampedPose
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_common.topics.selection import STOP_REQUEST
from wheelchair_common.topics.sensing import CMD_VEL, ODOM, Echo


def connect(bus: Bus, settings: Settings) -> None:
    """Put the navigator on `bus`, live or in lock step."""
    warm_up(settings)
    warm_up_trips(settings)
    nav2 = _connect_nav2(bus) if settings.run.navigator == "nav2" else None
    navigator = Navigator(settings, nav2.mission if nav2 else None)
    status, goals = StatusPublisher(bus, navigator), GoalServer(navigator)
    publish_velocity = bus.publisher(navigation.CMD_VEL_NAV)

    def cycle() -> None:
        now = bus.now()
        if navigator.moving:
            publish_velocity(navigator.step(now))
        status.report(now)
        goals.tick(now)

    def on_goal(goal: StampedPose) -> None:
        if refusal := goals.on_goal_pose(bus.now(), goal):
            bus.warn(refusal)

    bus.subscribe(ODOM, navigator.on_odometry)
    bus.subscribe(SURROUNDINGS, navigator.on_surroundings)
    bus.subscribe(navigation.MAP, navigator.on_map)
    bus.subscribe(HOME, navigator.places.on_home)
    bus.subscribe(LOCALISATION, lambda fix: navigator.on_localisation(bus.now(), fix))
    bus.subscribe(navigation.SPEED_LIMIT, navigator.on_speed_limit)
    bus.subscribe(safety.GATE_STATE, navigator.on_gate_state)
    bus.subscribe(safety.DRIVE_RESPONSE, navigator.on_drive_response)
    bus.subscribe(CMD_VEL, lambda velocity: navigator.commands.add(bus.now(), velocity))
    bus.subscribe(safety.OBSTRUCTION, navigator.on_obstruction)
    bus.subscribe(navigation.COMMAND, lambda command: goals.on_command(bus.now(), command))
    bus.subscribe(navigation.GOAL_POSE, on_goal)
    bus.serve_action(
        navigation.NAVIGATE_TO_POSE,
        lambda goal, handle: goals.on_action_goal(bus.now(), goal, handle),
    )
    bus.subscribe(STOP_REQUEST, lambda request: navigator.halt(request.cause))
    _connect_yielding(bus, settings, navigator.yielding)
    bus.every(PERIOD_S, cycle)


def _connect_yielding(bus: Bus, settings: Settings, yielding: Yielding) -> None:
    def on_echo(name: str, echo: Echo) -> None:
        yielding.sonars.on_echo(bus.now(), name, echo)

    bus.subscribe(safety.DRIVE_RESPONSE, yielding.on_drive_response)
    bus.subscribe(sensing.TF_STATIC, yielding.sonars.mounts.update)
    bus.subscribe(ODOM, yielding.sonars.on_odometry)
    for name in sonars_in_use(settings):
        bus.subscribe(sensing.sonar(name), partial(on_echo, name))


def _connect_nav2(bus: Bus) -> Nav2:
    commander = Commander()
    nav2 = Nav2(commander)
    bus.subscribe(SURROUNDINGS, lambda _: commander.on_map())
    bus.subscribe(navigation.CMD_VEL_NAV2, lambda velocity: nav2.on_velocity(bus.now(), velocity))
    bus.subscribe(navigation.PLAN_NAV2, nav2.on_plan)
    bus.wait_for(commander.waiting_for)
    bus.at_exit(commander.close)
    return nav2


def main() -> None:
    run_node("navigator", connect, sections=["chair", "navigation", "safety"])
