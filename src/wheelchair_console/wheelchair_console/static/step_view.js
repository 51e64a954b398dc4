// The view of every system that drives by steps: the chair from behind, and a pad of directions.

import { Body } from "./body.js";
import { absolute, between } from "./geometry.js";
import { Options } from "./options.js";
import { Scene } from "./scene.js";

const PROMPTS = {
  paused: "Paused",
  waiting_command: "Choose a direction",
  waiting_validation: "Confirm, or choose again",
  moving: "Moving",
  resting: "Resting",
};
const SIDES = {
  forward: "Up", resume: "Up", turn_left: "Left", remove: "Left",
  turn_right: "Right", pause: "Right", back: "Down", stop: "Down",
};
const GLIDE_MS = 200; // poses come five times a second
const BEHIND_M = 2.3;
const EYE_HEIGHT_M = 1.9;
const SEAT_M = 0.5, BACKREST_M = 1.0, HEAD_M = 1.17;

export class StepView {
  keys = "The arrow keys, or a click, choose a direction.";
  #pose;
  #behind = BEHIND_M;
  #stale = true;
  #lastFrameMs = 0;

  /** `tactors` names the place on the body of each direction's tactor, if the system has any. */
  constructor(link, root, { tactors } = {}) {
    this.link = link;
    this.settings = link.state.settings;
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: "/static/step_view.css" }));
    root.innerHTML = '<div class="scene"><canvas></canvas><div class="panel"></div><div class="pad"></div></div>';
    const [canvas, panel, pad] = root.firstChild.children;
    this.panel = panel;
    const screen = { ...this.settings.screen, eye_height_m: EYE_HEIGHT_M };
    this.scene = new Scene(canvas, { screen, navigation: { goal_ranges_m: [BEHIND_M], goal_bearings_deg: [] } });
    this.options = new Options(link, () => pad);
    if (tactors) new Body(link, root.firstChild, tactors);
    if (this.options.byKeyboard) addEventListener("keydown", (event) => this.#onKey(event), { capture: true });
    for (const kind of ["map", "plan", "navigator"]) link.on(kind, () => (this.#stale = true));
    link.on("menu", (menu) => this.#showOptions(menu));
    new ResizeObserver(() => (this.#stale = true)).observe(root);
  }

  prompt(menu) {
    return PROMPTS[menu.phase];
  }

  onFrame(frameMs, map) {
    const share = Math.min(1, (frameMs - this.#lastFrameMs) / GLIDE_MS);
    this.#lastFrameMs = frameMs;
    const { navigator, plan } = this.link.state;
    if (!navigator) return;
    const pose = between(this.#pose ?? navigator.pose, navigator.pose, share);
    // The camera comes nearer sooner than look through a wall.
    const room = Math.min(BEHIND_M, (map?.cast(pose, Math.PI, BEHIND_M + 0.3) ?? Infinity) - 0.15);
    const moved = Math.abs(room - this.#behind) > 0.01 || ["x", "y", "yaw"].some((key) => Math.abs(pose[key] - this.#pose?.[key]) > 2e-4);
    if (!this.#stale && !moved) return;
    this.#stale = false;
    this.#pose = pose;
    this.#behind = Math.min(room, this.#behind + (room - this.#behind) * share);
    const [x, y] = absolute(pose, -this.#behind, 0);
    const { colours } = this.settings.screen;
    const path = navigator.progress === "moving" && plan ? [{ points: plan.poses, colour: `${colours.chosen}aa`, width: 5 }] : [];
    this.scene.draw(map, { x, y, yaw: pose.yaw }, path);
    this.#drawChair();
  }

  #showOptions(menu) {
    this.options.show(menu);
    for (const { id, action, probability } of menu.options) {
      const button = this.options.buttons.get(id);
      const taken = menu.options.some((other) => other.id < id && SIDES[other.action] === SIDES[action]);
      button.dataset.side = taken ? "" : (SIDES[action] ?? "");
      button.style.setProperty("--probability", menu.selecting ? probability : 0);
    }
  }

  #onKey(event) {
    const { menu } = this.link.state;
    if (!menu || !event.key.startsWith("Arrow")) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const matches = menu.options.filter(({ action, offered }) => offered && `Arrow${SIDES[action]}` === event.key);
    const option = matches.find(({ action }) => action === "stop") ?? matches[0];
    if (option && !event.repeat) this.link.send("choose", { selection: menu.selection, option: option.id });
  }

  /** From far to near, so that each part hides those beyond it. */
  #drawChair() {
    const { rear_m, front_m, width_m } = this.settings.chair;
    const { canvas } = this.scene;
    const context = canvas.getContext("2d");
    const eye = { x: -this.#behind, y: 0, yaw: 0 };
    const at = (x, y, z) => {
      const [across, down] = this.scene.project(eye, x, y, z);
      return [across * canvas.clientWidth, down * canvas.clientHeight];
    };
    const fill = (colour, corners) => {
      context.beginPath();
      for (const corner of corners) context.lineTo(...at(...corner));
      context.closePath();
      Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 6 });
      context.fill();
      context.stroke();
    };
    const flat = (from, to, half, z) => [[from, half, z], [to, half, z], [to, -half, z], [from, -half, z]];
    const upright = (x, left, right, low, high) => [[x, left, low], [x, left, high], [x, right, high], [x, right, low]];
    const half = width_m / 2, back = rear_m / 3;
    fill("#3fd0c922", flat(rear_m, front_m, half, 0));
    fill("#1d5f5c", flat(back, front_m * 0.6, half * 0.8, SEAT_M));
    const [x, y] = at(0, 0, HEAD_M);
    context.beginPath();
    context.arc(x, y, y - at(0, 0, HEAD_M + 0.11)[1], 0, 2 * Math.PI);
    context.fillStyle = "#c9d6e2";
    context.fill();
    fill("#16202b", upright(back, half * 0.7, -half * 0.7, 0.12, SEAT_M));
    for (const side of [-half, half]) fill("#070b10", upright(back, side, side * 0.75, 0, 0.45));
    fill("#2fa9a3", upright(back, half * 0.75, -half * 0.75, SEAT_M, BACKREST_M));
  }
}
