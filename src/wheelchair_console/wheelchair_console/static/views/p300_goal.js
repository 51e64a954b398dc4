// Visual P300: the chair as it moves, and beside it the goals; or the list of places in their stead.
// The actions are below.

import { ChairView } from "../chair_view.js";
import { Flasher } from "../flasher.js";
import { drawCourse, drawGoal, drawPath, pathOf, trace } from "../floor_marks.js";
import { absolute, relative } from "../geometry.js";
import { drawPointer, landmarkSpot } from "../landmarks.js";
import { PolarLens } from "../lenses.js";
import { Options } from "../options.js";
import { Scene } from "../scene.js";

const PROMPTS = {
  waiting_command: "Choose where to go",
  waiting_validation: "Validate to go, or Remove to choose again",
  moving: "Moving",
  resting: "Resting. Choose Resume to go on",
};
const PAPER_VALIDATION = "Validate to go, or choose another goal";
const NO_GOAL = "No goal can be reached from here: turn first.";
const CAPTION_PX = 22;
const ELSEWHERE_M = 0.5; // goals laid out further than this from the chair lead on from its move
const ENTRIES = new Set(["drive", "help", "slower", "faster", "continue", "place", "group"]);
const MOVES = new Set(["nudge_left", "forward", "back", "turn_round", "nudge_right", "more"]);
// The row with Stop comes last, so that Stop stays where it is as the list opens and closes.
const LAYOUT = `
  <div class="panes">
    <div class="pane" id="chair-pane"><canvas></canvas><p>The chair</p></div>
    <div class="pane scene" id="goal-pane"><canvas role="img" aria-label="The floor under the goals"></canvas><p></p></div>
  </div>
  <div class="entries" hidden></div>
  <div class="actions moves" hidden></div><div class="actions"></div>`;

const isEntry = ({ action }) => ENTRIES.has(action);
const isGoal = ({ action }) => action === "goal";

export default class GoalView {
  keys = "The arrow keys move between the options, and Enter chooses. So does a click.";
  #drawn;
  #spots = new Map();
  #stale = true;

  constructor(link, root) {
    this.link = link;
    this.settings = link.state.settings;
    root.innerHTML = LAYOUT;
    const [panes, entries, moves, actions] = root.children, [chair, floor] = panes.children;
    Object.assign(this, { panes, floor, entries, moves });
    const { screen, navigation, run, p300 } = this.settings;
    this.chairView = new ChairView(link, chair.firstChild);
    this.scene = new Scene(floor.firstChild, screen.colours, new PolarLens(navigation, { raised: !run.camera }));
    this.options = new Options(link, (option) =>
      isGoal(option) ? floor : isEntry(option) ? entries : MOVES.has(option.action) ? moves : actions);
    // The paper's matrix flashes them all the same, and a calibration asks for each.
    this.options.isInactive = ({ action }, { pending }) =>
      !p300.self_paced && !run.desk && (action === "stop" || action === "remove" || (action === "validate" && pending < 0));
    const patch = Object.assign(document.createElement("div"), { id: "patch", hidden: !screen.photodiode });
    document.body.append(patch);
    this.flasher = new Flasher(link, (ids) => {
      this.options.light(ids);
      patch.classList.toggle("lit", ids.size > 0);
    });
    for (const kind of ["map", "course", "picture"]) link.on(kind, () => (this.#stale = true));
    link.on("menu", (menu) => this.#showOptions(menu));
    new ResizeObserver(() => (this.#stale = true)).observe(floor);
  }

  prompt(menu) {
    if (this.settings.run.desk) return "Rest";
    if (menu.phase === "waiting_validation" && !this.settings.p300.self_paced) return PAPER_VALIDATION;
    const leadsOn = menu.phase === "moving" && menu.options.some((option) => isGoal(option) && option.offered);
    return leadsOn ? "Moving. Where next?" : PROMPTS[menu.phase];
  }

  onFrame(frameMs, map) {
    this.flasher.onFrame(frameMs);
    const { menu, navigator, picture } = this.link.state;
    if (!menu || menu.question) return;
    // While a goal can be selected its pane holds still, so that it stays where the rider is looking.
    const still = menu.selecting && this.#goalsShown(menu).length > 0;
    const leadsOn = still && Boolean(navigator) && Math.hypot(...relative(menu.viewpoint, navigator.pose.x, navigator.pose.y)) > ELSEWHERE_M;
    const pending = menu.phase === "waiting_validation" && this.#goalsShown(menu).find(({ id }) => id === menu.pending);
    const goal = pending && navigator?.progress !== "moving" ? [pending.x, pending.y] : undefined;
    const hasMoved = this.chairView.onFrame(frameMs, map, { goal, picture: leadsOn ? picture : undefined });
    // The probabilities change several times a second, and nothing here shows them.
    const shown = JSON.stringify([leadsOn, menu.selection, menu.viewpoint, menu.options.map(({ label, offered, x, y }) => [label, offered, x, y])]);
    this.#stale ||= hasMoved && !still;
    // The two panes take turns, so that no frame has to draw both.
    if (!this.chairView.pose || !((this.#stale && !hasMoved) || shown !== this.#drawn) || !this.scene.begin()) return;
    [this.#stale, this.#drawn] = [false, shown];
    const eye = still ? menu.viewpoint : this.chairView.pose;
    this.floor.querySelector("p").textContent = leadsOn ? "Goals from where the chair will stop" : still ? "Goals" : "Ahead";
    this.#drawFloor(map, eye, still, leadsOn ? undefined : picture);
    this.#placeGoals(menu, eye);
  }

  #drawFloor(map, eye, withGrid, picture) {
    const { scene, link: { state } } = this, { context } = scene, at = scene.projection(eye);
    const { screen, navigation: { goal_ranges_m: ranges, goal_bearings_deg: bearings } } = this.settings;
    scene.draw(map, eye);
    picture?.drawUnderGoals(context, scene.lens, eye, this.chairView.pose, screen.eye_height_m);
    drawCourse(context, at, state);
    if (!withGrid) return [drawPath, drawGoal].forEach((draw) => draw(context, at, pathOf(state), screen.colours.chosen));
    const crossing = (range, degrees) => absolute({ ...eye, yaw: eye.yaw + (degrees * Math.PI) / 180 }, range, 0);
    const arc = (range) => Array.from({ length: 25 }, (_, i) => crossing(range, bearings[0] + ((bearings.at(-1) - bearings[0]) * i) / 24));
    for (const line of [...ranges.map(arc), ...bearings.map((degrees) => ranges.map((range) => crossing(range, degrees)))]) {
      trace(context, at, line, `${screen.colours.option}30`, 1);
    }
  }

  #isLandmark(option) {
    return isGoal(option) && option.row >= this.settings.navigation.goal_ranges_m.length;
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
    this.panes.hidden = Boolean(menu.question);
    if (menu.pending !== this.pending) this.chairView.outdate();
    this.pending = menu.pending;
    const isChoosing = menu.phase === "waiting_command" && menu.selecting && !menu.question;
    this.link.note("advice", isChoosing && !this.#goalsShown(menu).length ? NO_GOAL : "");
    this.entries.hidden = !menu.question;
    this.moves.hidden = Boolean(menu.question) || !this.moves.children.length;
  }

  /**
   * The grid's goals lie at their places. A landmark gives way to them, even to those not on offer
   * just now, and then keeps its spot throughout a selection, since the rider may be looking at it.
   */
  #placeGoals(menu, eye) {
    const { clientWidth: width, clientHeight: height } = this.floor, shown = this.#goalsShown(menu);
    const goals = menu.options.filter((option) => isGoal(option) && option.label).map((option) => {
      const button = this.options.buttons.get(option.id);
      const [x, y] = this.scene.projection(eye)(option.x, option.y);
      const wanted = { x, y, width: button.offsetWidth, height: button.offsetHeight, shown: shown.includes(option) };
      return { option, button, wanted, isLandmark: this.#isLandmark(option), spot: wanted };
    });
    const landmarks = goals.filter(({ isLandmark }) => isLandmark);
    const bounds = { left: 0, top: CAPTION_PX, right: width, bottom: height };
    const taken = goals.filter(({ isLandmark }) => !isLandmark).map(({ spot }) => spot);
    const earlier = this.#spots, flashPx = this.settings.screen.flash_scale * (taken[0]?.height ?? 0);
    this.#spots = new Map();
    for (const landmark of landmarks) {
      const { option, button, wanted } = landmark, key = [menu.selection, option.id, option.label, width, height].join();
      landmark.spot = earlier.get(key) ?? landmarkSpot(wanted, taken, bounds, flashPx);
      this.#spots.set(key, landmark.spot);
      taken.push(landmark.spot);
      if (shown.includes(option)) drawPointer(this.scene.context, landmark.spot, wanted, getComputedStyle(button).color);
    }
    for (const { button, spot } of goals) {
      Object.assign(button.style, { left: `${(100 * spot.x) / width}%`, top: `${(100 * spot.y) / height}%` });
    }
  }
}
