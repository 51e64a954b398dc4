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
const DIRECTIONS = ["forward", "back", "turn_left", "turn_right"];
const SLOTS = { "0,1": "Up", "1,0": "Left", "1,2": "Right", "2,1": "Down", "2,2": "More" }; // by row and column
const TACTORS = { Up: "forward", Left: "left", Right: "right", Down: "back" };
const ARROWS = { Up: "↑", Left: "←", Right: "→", Down: "↓" };
const GLIDE_MS = 200; // poses come five times a second
const BEHIND_M = 2.3;
const EYE_HEIGHT_M = 1.9;
const SEAT_M = 0.5, BACKREST_M = 1.0, HEAD_M = 1.17;

const slotOf = ({ row, column }) => SLOTS[`${row},${column}`] ?? "";

/** A direction lies its own way. Anything else, and every entry of the list, lies where the menu puts it. */
const sideOf = (menu, option) => (menu.question && slotOf(option)) || (SIDES[option.action] ?? slotOf(option));

/** A direction that no entry of the list has taken the place of. */
export const isSpare = (menu, { action, offered }) => Boolean(menu.question) && !offered && DIRECTIONS.includes(action);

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
    const sides = menu.options.map((option) => sideOf(menu, option));
    const isTile = (option) => Boolean(menu.question) && !["", "More"].includes(slotOf(option));
    this.options.show(menu, undefined, isTile);
    menu.options.forEach((option, i) => {
      const button = this.options.buttons.get(option.id);
      const taken = menu.question ? !slotOf(option) : sides.indexOf(sides[i]) < i;
      button.hidden = isSpare(menu, option);
      button.dataset.side = taken ? "" : sides[i];
      button.dataset.site = isTile(option) ? `${ARROWS[sides[i]]} ${this.link.state.view.tactor_sites[TACTORS[sides[i]]] ?? ""}` : "";
      button.style.setProperty("--probability", menu.selecting ? option.probability : 0);
    });
  }

  /** Stop outranks what shares its arrow, except an entry of the list. S is Stop in any menu. */
  #onKey(event) {
    const { menu } = this.link.state;
    const isStopKey = event.key.toLowerCase() === "s" && !event.ctrlKey && !event.metaKey;
    if (!menu || !(event.key.startsWith("Arrow") || isStopKey)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const hasKey = (option) => (isStopKey ? option.action === "stop" : `Arrow${sideOf(menu, option)}` === event.key);
    const matches = menu.options.filter((option) => option.offered && hasKey(option));
    const entry = menu.question && menu.phase !== "moving" ? matches.find(slotOf) : undefined;
    const option = entry ?? matches.find(({ action }) => action === "stop") ?? matches[0];
    if (option && !event.repeat) this.options.choose(option.id);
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
