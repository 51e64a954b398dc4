// The frame around every system's view: the prompt, Stop and Arm, the gate's state and the map.

import { OccupancyMap } from "./geometry.js";
import { Link } from "./link.js";
import { Minimap } from "./minimap.js";

const HEARTBEAT_MS = 100;

const element = (id) => document.getElementById(id);
const lastPart = (path) => path.split("/").at(-1);
const link = new Link();
let view, map;

function write(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text; // screen readers repeat it
}

// Stop works before anything else has loaded. The space bar never presses another button.
element("stop").onclick = () => link.send("stop");
element("arm").onclick = () => link.send("arm");
for (const type of ["keydown", "keyup"]) {
  addEventListener(type, (event) => {
    if (event.key !== " " && event.key !== "Escape") return;
    event.preventDefault();
    if (type === "keydown") link.send("stop");
  }, { capture: true });
}
document.addEventListener("visibilitychange", () => document.hidden && link.send("hidden"));

function prompt({ online, run, menu }) {
  if (run?.stage === "arrived") return "Arrived";
  if (run?.stage === "gave_up") return "The run has ended";
  if (!online) return run ? "Not connected" : "Connecting";
  return menu && view && run?.stage !== "starting" ? view.prompt(menu) : "Starting";
}

function showStatus() {
  const { online, gate, menu, run, refusal } = link.state;
  const known = Boolean(online && gate);
  const armed = known && gate.armed;
  document.body.classList.toggle("offline", !online);
  element("gate").classList.toggle("armed", armed);
  element("arm").disabled = !known || armed;
  write("prompt", prompt(link.state));
  write("message", run?.reason || (online && menu?.message) || "");
  write("gate-state", !known ? "Not connected" : armed ? "Armed" : gate.latched ? "Stopped" : "Not armed");
  write("gate-reason", known ? refusal || gate.reason : "Stop on this page cannot reach the chair.");
  if (armed && refusal) setTimeout(() => (link.state.refusal = ""), 3000);
}
for (const kind of ["online", "gate", "menu", "run", "refusal"]) link.on(kind, showStatus);

function describeRider({ rider, eeg, participant }) {
  if (rider === "keyboard") return "keyboard";
  if (eeg !== "rider") return participant || "amplifier";
  return rider === "synthetic" ? rider : `${lastPart(rider)}, recorded`;
}

async function start({ run, screen, chair }) {
  const style = document.documentElement.style;
  for (const [name, colour] of Object.entries(screen.colours)) style.setProperty(`--${name}`, colour);
  style.setProperty("--option-size", screen.option_size);
  style.setProperty("--flash-scale", screen.flash_scale);
  write("rider", describeRider(run));
  write("preset", run.preset);
  write("world", lastPart(run.world));

  const { default: View } = await import(`./views/${run.system}.js`);
  view = new View(link, element("view"));
  const byKeyboard = run.rider === "keyboard";
  document.body.classList.toggle("keyboard", byKeyboard);
  write("hint", byKeyboard ? view.keys : "Research software, not a medical device.");
  showStatus();

  const minimap = new Minimap(element("minimap"), chair);
  link.on("map", (message) => (minimap.map = map = new OccupancyMap(message)));
  link.on("navigator", ({ pose, progress }) =>
    minimap.draw(pose, (progress === "moving" && link.state.plan?.poses) || []));

  // The heartbeat comes from the frame loop, so it ends whenever the rider can no longer see.
  let lastBeatMs = 0;
  requestAnimationFrame(function onFrame(frameMs) {
    view.onFrame(frameMs, map);
    if (frameMs - lastBeatMs >= HEARTBEAT_MS && link.synchronised && !document.hidden) {
      lastBeatMs = frameMs;
      link.send("frame");
    }
    requestAnimationFrame(onFrame);
  });
}

start(await new Promise((resolve) => link.on("settings", resolve)));
