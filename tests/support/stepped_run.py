"""A whole run in lock step, with its real pages in a browser. The test says when time passes."""

import re
import time
from contextlib import ExitStack, redirect_stdout
from io import StringIO

from wheelchair_bringup import graph
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_bringup.resolve import begin, resolve
from wheelchair_console.nodes import console

# A ping goes behind all that the page has sent, and its answer behind all that it was sent. The
# page's clock is slowed, or it would take the time between two steps for the gate's silence.
ROUND_TRIP = """
const realNow = performance.now.bind(performance);
performance.now = () => realNow() / 100;
let trips = 0;
window.WebSocket = class extends WebSocket {
  constructor(...given) { super(...given); window.socket = this; }
};
window.roundTrip = () => new Promise((done) => {
  if (window.socket?.readyState !== WebSocket.OPEN) return done();
  const sent = --trips;
  const hear = ({ data }) => data.includes(`"sent": ${sent},`) && done();
  socket.addEventListener("message", hear);
  socket.addEventListener("close", done);
  socket.send(JSON.stringify({ kind: "ping", data: { sent } }));
  setTimeout(() => socket.removeEventListener("message", hear), 60_000);
});
"""


class _ConsolesBus:
    """The pages live in real time, and on a busy machine at that. So for the console time passes
    slowly, and only a page that closes or hides is gone."""

    def __init__(self, bus):
        self._bus = bus

    def __getattr__(self, name):
        return getattr(self._bus, name)

    def eeg_now(self):
        return time.monotonic() / 100


def connect_graph(bus, settings):
    """Returns the addresses of the rider's screen and of the operator's page."""
    with redirect_stdout(StringIO()) as said:
        console.connect(_ConsolesBus(bus), settings)  # first, so that it ends last
    for node in graph.nodes(settings.run):
        if not node.live_only:
            node.load()(bus, settings)
    return re.findall(r"http://\S+", said.getvalue())


class SteppedRun(ExitStack):
    def __init__(self, out, system="p300_goal", changes=None, **arguments):
        super().__init__()
        self.settings = begin(resolve(system, {"out": str(out), **arguments}, changes))
        self.bus = self.enter_context(LockstepBus())
        self.rider, self.operator = connect_graph(self.bus, self.settings)
        self._tabs = []

    def open(self, tab, address):
        if tab not in self._tabs:
            tab.add_init_script(ROUND_TRIP)
            self._tabs.append(tab)
        tab.goto(address)
        tab.wait_for_function("() => window.socket?.readyState === WebSocket.OPEN")
        if address == self.rider:
            tab.locator("#view > *").first.wait_for(state="attached")
        return tab

    def wait(self, seconds):
        """Afterwards the pages show the run as it then is."""
        self._settle()
        self.bus.run(seconds)
        self._settle()

    def until(self, condition, timeout_s=120, step_s=0.5):
        for _ in range(round(timeout_s / step_s)):
            if result := condition():
                return result
            self.wait(step_s)
        raise AssertionError(f"not within {timeout_s} s of the run")

    def _settle(self):
        for tab in self._tabs:
            if not tab.is_closed():
                tab.evaluate("window.roundTrip?.()")
