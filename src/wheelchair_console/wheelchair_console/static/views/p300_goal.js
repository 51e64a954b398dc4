// Visual P300: goals on the floor of the scene, or the list of places in its stead, and actions below.

import { Flasher } from "../flasher.js";
import { between, relative } from "../geometry.js";
import { drawPointer, landmarkSpot } from "../landmarks.js";
import { outline } from "../map_drawing.js";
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
const ENTRIES = new Set(["drive", "help", "slower", "faster", "continue", "place", "group"]);
const MOVES = new Set(["nudge_left", "forward", "back", "turn_round", "nudge_right", "more"]);
// The row with Stop comes last, so that Stop stays where it is as the list opens and closes.
const LAYOUT = `
  <div class="scene"><canvas></canvas></div><div class="entries" hidden></div>
  <div class="actions moves" hidden></div><div class="actions"></div>`;

const isEntry = ({ action }) => ENTRIES.has(action);
const isGoal = ({ action }) => action === "goal";

export default class GoalView {
  keys = "Arrow keys and Enter, or a click, choose an option.";
  #eye;
  #spots = new Map();
  #stale = true;
  #lastFrameMs = 0;

  constructor(link, root) {
    this.link = link;
    this.settings = link.state.settings;
    root.innerHTML = LAYOUT;
    const [floor, entries, moves, actions] = root.children;
    Object.assign(this, { floor, entries, moves });
    this.scene = new Scene(floor.firstChild, this.settings);
    this.options = new Options(link, (option) =>
      isGoal(option) ? floor : isEntry(option) ? entries : MOVES.has(option.action) ? moves : actions);
    const patch = Object.assign(document.createElement("div"), { id: "patch", hidden: !this.settings.screen.photodiode });
    root.append(patch);
    this.flasher = new Flasher(link, (ids) => {
      this.options.light(ids);
      patch.classList.toggle("lit", ids.size > 0);
    });
    for (const kind of ["map", "plan", "navigator", "menu"]) link.on(kind, () => (this.#stale = true));
    link.on("menu", (menu) => this.#showOptions(menu));
    new ResizeObserver(() => (this.#stale = true)).observe(floor);
  }

  prompt(menu) {
    if (this.settings.run.desk) return "Rest";
    const leadsOn = menu.phase === "moving" && menu.options.some((option) => isGoal(option) && option.offered);
    return leadsOn ? "Moving. Where next?" : PROMPTS[menu.phase];
  }

  onFrame(frameMs, map) {
    this.flasher.onFrame(frameMs);
    const share = Math.min(1, (frameMs - this.#lastFrameMs) / GLIDE_MS);
    this.#lastFrameMs = frameMs;
    const { menu } = this.link.state;
    if (!menu || menu.question) return;
    const navigator = this.link.state.navigator ?? { pose: menu.viewpoint }; // a calibration has no chair
    // While a goal can be selected the view holds still, so that it stays where the rider is looking.
    const still = menu.selecting && this.#goalsShown(menu).length > 0;
    const target = still ? menu.viewpoint : navigator.pose;
    const eye = still || !this.#eye ? target : between(this.#eye, target, share);
    const moved = this.#eye && ["x", "y", "yaw"].some((key) => Math.abs(eye[key] - this.#eye[key]) > 2e-4);
    if (!this.#stale && !moved) return;
    this.#stale = false;
    this.#eye = eye;
    this.scene.draw(map, eye, this.#marks(still, navigator, eye));
    this.#placeGoals(menu, eye);
  }

  #isLandmark(option) {
    return isGoal(option) && option.row >= this.scene.ranges.length;
  }

  #goalsShown(menu) {
    return menu.options.filter((option) => isGoal(option) && (option.offered || option.id === menu.pending));
  }

  #showOptions(menu) {
    const distance = ({ x, y }) => `${+Math.hypot(...relative(menu.viewpoint, x, y)).toFixed(1)} m`;
    const caption = (option) => (isGoal(option) && !this.#isLandmark(option) ? distance(option) : option.label);
    this.options.show(menu, caption, isEntry);
    const firstRow = Math.min(...menu.options.filter(isEntry).map(({ row }) => row));
    for (const option of menu.options) {
      const button = this.options.buttons.get(option.id);
      button.classList.toggle("landmark", this.#isLandmark(option));
      button.hidden = isEntry(option) && !option.label;
      button.style.gridArea = isEntry(option) ? `${option.row - firstRow + 1} / ${option.column + 1}` : "";
      if (!isGoal(option)) button.style.left = button.style.top = "";
    }
    this.floor.hidden = Boolean(menu.question);
    this.entries.hidden = !menu.question;
    this.moves.hidden = Boolean(menu.question) || !this.moves.children.length;
  }

  /**
   * The grid's goals lie at their places. A landmark gives way to them, even to those not on offer
   * just now, and then keeps its spot throughout a selection, since the rider may be looking at it.
   */
  #placeGoals(menu, eye) {
    const { clientWidth: width, clientHeight: height } = this.floor;
    const goals = menu.options.filter((option) => isGoal(option) && option.label).map((option) => {
      const button = this.options.buttons.get(option.id);
      const [across, down] = this.scene.project(eye, option.x, option.y);
      const wanted = { x: across * width, y: down * height, width: button.offsetWidth, height: button.offsetHeight };
      return { option, button, wanted, isLandmark: this.#isLandmark(option), spot: wanted };
    });
    const landmarks = goals.filter(({ isLandmark }) => isLandmark);
    const bounds = { left: 0, top: document.querySelector("header").getBoundingClientRect().bottom, right: width, bottom: height };
    const taken = goals.filter(({ isLandmark }) => !isLandmark).map(({ spot }) => spot);
    const earlier = this.#spots, shown = this.#goalsShown(menu);
    this.#spots = new Map();
    for (const landmark of landmarks) {
      const { option, button, wanted } = landmark, key = [menu.selection, option.id, option.label, width, height].join();
      landmark.spot = earlier.get(key) ?? landmarkSpot(wanted, taken, bounds, this.settings.screen.flash_scale);
      this.#spots.set(key, landmark.spot);
      taken.push(landmark.spot);
      if (shown.includes(option)) drawPointer(this.scene.context, landmark.spot, wanted, getComputedStyle(button).color);
    }
    for (const { button, spot } of goals) {
      Object.assign(button.style, { left: `${(100 * spot.x) / width}%`, top: `${(100 * spot.y) / height}%` });
    }
  }

  #marks(still, navigator, eye) {
    const marks = still ? this.scene.gridMarks(eye) : [];
    if (navigator.progress !== "moving") return marks;
    const colour = this.settings.screen.colours.chosen;
    marks.push({ points: this.link.state.plan?.poses ?? [], colour: `${colour}aa`, width: 5 });
    if (still) marks.push({ points: outline(this.settings.chair, navigator.pose), colour, width: 2 });
    return marks;
  }
}
