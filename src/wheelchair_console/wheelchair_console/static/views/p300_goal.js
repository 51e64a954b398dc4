// Visual P300: goals on the floor of the scene, and a row of actions under it.

import { Flasher } from "../flasher.js";
import { absolute, between, relative } from "../geometry.js";
import { Options } from "../options.js";
import { Scene } from "../scene.js";

const PROMPTS = {
  paused: "Paused",
  waiting_command: "Choose where to go",
  waiting_validation: "Validate, or choose again",
  moving: "Moving",
  resting: "Resting",
};
const GLIDE_MS = 200; // poses come five times a second

export default class GoalView {
  keys = "Arrow keys and Enter, or a click, choose an option.";
  #eye;
  #stale = true;
  #lastFrameMs = 0;

  constructor(link, root) {
    this.link = link;
    this.settings = link.state.settings;
    root.innerHTML = '<div class="scene"><canvas></canvas></div><div class="actions"></div>';
    const [floor, actions] = root.children;
    this.scene = new Scene(floor.firstChild, this.settings);
    this.options = new Options(link, (option) => (option.action === "goal" ? floor : actions));
    const patch = Object.assign(document.createElement("div"), { id: "patch", hidden: !this.settings.screen.photodiode });
    root.append(patch);
    this.flasher = new Flasher(link, (ids) => {
      this.options.light(ids);
      patch.classList.toggle("lit", ids.size > 0);
    });
    for (const kind of ["map", "plan", "navigator", "menu"]) link.on(kind, () => (this.#stale = true));
    link.on("menu", (menu) => this.options.show(menu, (option) => caption(menu, option)));
    new ResizeObserver(() => (this.#stale = true)).observe(floor);
  }

  prompt(menu) {
    if (this.settings.run.desk) return "Rest";
    const leadsOn = menu.phase === "moving" && menu.options.some(({ action, offered }) => action === "goal" && offered);
    return leadsOn ? "Moving. Where next?" : PROMPTS[menu.phase];
  }

  onFrame(frameMs, map) {
    this.flasher.onFrame(frameMs);
    const share = Math.min(1, (frameMs - this.#lastFrameMs) / GLIDE_MS);
    this.#lastFrameMs = frameMs;
    const { menu } = this.link.state;
    if (!menu) return;
    const navigator = this.link.state.navigator ?? { pose: menu.viewpoint }; // a calibration has no chair
    // During a selection the view holds still, so each goal stays where the rider is looking.
    const target = menu.selecting ? menu.viewpoint : navigator.pose;
    const eye = menu.selecting || !this.#eye ? target : between(this.#eye, target, share);
    const moved = this.#eye && ["x", "y", "yaw"].some((key) => Math.abs(eye[key] - this.#eye[key]) > 2e-4);
    if (!this.#stale && !moved) return;
    this.#stale = false;
    this.#eye = eye;
    this.scene.draw(map, eye, this.#marks(menu, navigator, eye));
    for (const option of menu.options.filter(({ action }) => action === "goal")) {
      const [across, down] = this.scene.project(eye, option.x, option.y);
      Object.assign(this.options.buttons.get(option.id).style, { left: `${100 * across}%`, top: `${100 * down}%` });
    }
  }

  #marks(menu, navigator, eye) {
    const marks = menu.selecting ? this.scene.gridMarks(eye) : [];
    if (navigator.progress !== "moving") return marks;
    const colour = this.settings.screen.colours.chosen;
    marks.push({ points: this.link.state.plan?.poses ?? [], colour: `${colour}aa`, width: 5 });
    if (menu.selecting) marks.push({ points: outline(this.settings.chair, navigator.pose), colour, width: 2 });
    return marks;
  }
}

function caption(menu, option) {
  if (option.action !== "goal") return option.label;
  return `${+Math.hypot(...relative(menu.viewpoint, option.x, option.y)).toFixed(1)} m`;
}

function outline({ rear_m, front_m, width_m }, pose) {
  const half = width_m / 2;
  const corners = [[rear_m, half], [front_m, half], [front_m, -half], [rear_m, -half], [rear_m, half]];
  return corners.map((corner) => absolute(pose, ...corner));
}
