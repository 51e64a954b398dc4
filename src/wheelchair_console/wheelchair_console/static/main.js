// The frame around every system's view: the prompt, Stop and Arm, the gate's state and the map.

import { connectControls, describeRider, element, lastPart, write } from "./controls.js";
import { OccupancyMap } from "./geometry.js";
import { isSure } from "./home.js";
import { Link } from "./link.js";
import { Minimap } from "./minimap.js";
import { connectNotices } from "./notices.js";
import { soundHalts } from "./tones.js";

const HEARTBEAT_MS = 100;

const link = new Link("rider");
let view, map;

connectControls(link); // Stop works before anything else has loaded
soundHalts(link);
connectNotices(link);
// The list of places begins below the header, however much that has to say.
const header = document.querySelector("header");
new ResizeObserver(() => element("view").style.setProperty("--header-foot", `${header.offsetTop + header.offsetHeight}px`)).observe(header);
document.addEventListener("visibilitychange", () => document.hidden && link.send("hidden"));

function prompt({ online, run, menu, settings, lesson }) {
  if (online && view && settings.run.desk) return lesson?.text || view.prompt();
  if (run?.stage === "arrived") return run.reason ? "Arrived, but not untouched" : "Arrived";
  if (run?.stage === "gave_up") return "The run has ended";
  if (!online) return run ? "Not connected" : "Connecting";
  if (!menu || !view || run?.stage === "starting") return "Starting";
  return (!["paused", "resting"].includes(menu.phase) && menu.question) || view.prompt(menu);
}

function showStatus() {
  document.body.classList.toggle("listing", Boolean(link.state.menu?.question));
  write("prompt", prompt(link.state));
}
for (const kind of ["online", "menu", "run", "lesson"]) link.on(kind, showStatus);

async function start({ run, screen, chair }) {
  const style = document.documentElement.style;
  for (const [name, colour] of Object.entries(screen.colours)) style.setProperty(`--${name}`, colour);
  style.setProperty("--option-size", screen.option_size);
  style.setProperty("--flash-scale", screen.flash_scale);
  write("rider", describeRider(run));
  write("preset", run.preset);
  write("world", lastPart(run.world));

  document.body.classList.toggle("desk", Boolean(run.desk));
  const { default: View } = await import("./views/system.js");
  view = new View(link, element("view"));
  const byKeyboard = run.rider === "keyboard";
  document.body.classList.toggle("keyboard", byKeyboard);
  write("hint", byKeyboard ? view.keys : "Research software, not a medical device.");
  link.on("menu", ({ options }) => {
    if (byKeyboard && options.some(({ action }) => action === "more")) write("hint", `${view.keys} M opens places, help and speed.`);
  });
  showStatus();

  const minimap = new Minimap(element("minimap"), chair);
  link.on("map", (message) => (minimap.map = map = new OccupancyMap(message)));
  link.on("navigator", ({ pose, progress }) =>
    minimap.draw(pose, (progress === "moving" && link.state.plan?.poses) || [], isSure(link.state) && link.state.home));

  // The heartbeat comes from the frame loop, so it ends whenever the rider can no longer see.
  let lastBeatMs = 0;
  requestAnimationFrame(function onFrame(frameMs) {
    view.onFrame(frameMs, map);
    const showing = link.synchronised && !document.hidden && (view.flasher?.allowed ?? true);
    if (showing && frameMs - lastBeatMs >= HEARTBEAT_MS) {
      lastBeatMs = frameMs;
      link.send("frame", view.flasher?.takeCounts());
    }
    requestAnimationFrame(onFrame);
  });
}

const first = (kind) => new Promise((resolve) => link.on(kind, resolve));
await first("view");
start(await first("settings"));
