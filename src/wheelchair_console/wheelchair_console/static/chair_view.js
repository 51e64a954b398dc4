// The chair as it really moves, from above and behind, with its path and its goal always in view.

import { drawCourse, drawGoal, drawPath, pathOf } from "./floor_marks.js";
import { absolute, between, relative } from "./geometry.js";
import { ChaseLens } from "./lenses.js";
import { Scene } from "./scene.js";

const GLIDE_MS = 200; // poses come five times a second
const ZOOM_MS = 700;
const REDRAW_MS = 45; // a flash must not wait for the scene
const ZOOMS = Array.from({ length: 21 }, (_, i) => 1.1 ** i);
const MARGIN_PX = 24;
const SEAT_M = 0.35, BACKREST_M = 0.7, HEAD_M = 0.8;

export class ChairView {
  /** Where the chair is drawn. It glides from one of the navigator's poses to the next. */
  pose;
  #stale = true;
  #drawnMs = 0;

  constructor(link, canvas) {
    Object.assign(this, { link, settings: link.state.settings });
    this.lens = new ChaseLens(this.settings.screen);
    this.scene = new Scene(canvas, this.settings.screen.colours, this.lens);
    Object.assign(canvas, { role: "img", ariaLabel: "The chair, its path and its goal" });
    for (const kind of ["map", "plan", "navigator", "course", "picture"]) link.on(kind, () => this.outdate());
    new ResizeObserver(() => this.outdate()).observe(canvas);
  }

  outdate() {
    this.#stale = true;
  }

  /**
   * `goal` is one that awaits validation. A camera's `picture` takes the place of the drawing.
   * Returns whether anything had changed.
   */
  onFrame(frameMs, map, { goal, picture } = {}) {
    const elapsedMs = frameMs - this.#drawnMs;
    if (elapsedMs < REDRAW_MS || !this.#stale) return false;
    this.#drawnMs = frameMs;
    const { state } = this.link, { lens, scene } = this;
    const target = state.navigator?.pose ?? this.settings.run.start, path = goal ? [goal] : pathOf(state);
    const share = (periodMs) => Math.min(1, Math.min(elapsedMs, 2 * REDRAW_MS) / periodMs);
    this.pose = between(this.pose ?? asPose(target), asPose(target), elapsedMs > 1000 ? 1 : share(GLIDE_MS));
    if (!scene.begin()) return false;
    const zoom = this.#zoomFor(path);
    lens.zoom += (zoom - lens.zoom) * share(zoom > lens.zoom ? GLIDE_MS : ZOOM_MS);
    const { x, y, yaw } = asPose(target);
    this.#stale = Math.hypot(x - this.pose.x, y - this.pose.y, Math.sin((yaw - this.pose.yaw) / 2), zoom - lens.zoom) > 2e-3;

    const at = picture ? picture.drawWhole(scene.context, this.pose) : scene.projection(this.#eye());
    if (!picture) scene.draw(map, this.#eye());
    drawCourse(scene.context, at, state);
    const { chosen } = this.settings.screen.colours;
    drawPath(scene.context, at, path, chosen);
    if (!picture) this.#drawChair();
    drawGoal(scene.context, at, path, chosen);
    return true;
  }

  #eye() {
    const [x, y] = absolute(this.pose, -this.lens.behind, 0);
    return { x, y, yaw: this.pose.yaw };
  }

  /** The nearest view that holds all of the path. */
  #zoomFor(path) {
    const { lens } = this, before = lens.zoom, points = path.map(([x, y]) => relative(this.pose, x, y));
    const isInView = ([ahead, left]) => {
      const [x, y] = lens.project(ahead + lens.behind, left) ?? [-1, -1];
      return Math.min(x, y, lens.width - x, lens.height - y) > MARGIN_PX;
    };
    const zoom = ZOOMS.find((each) => (lens.zoom = each) && points.every(isInView)) ?? ZOOMS.at(-1);
    lens.zoom = before;
    return zoom;
  }

  /** After the walls, so that none hides it, and from far to near. */
  #drawChair() {
    const { rear_m, front_m, width_m } = this.settings.chair, { context } = this.scene;
    const at = (x, y, z) => this.lens.project(x + this.lens.behind, y, z);
    const fill = (colour, corners) => {
      context.beginPath();
      for (const corner of corners) context.lineTo(...at(...corner));
      context.closePath();
      Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 3 });
      context.fill();
      context.stroke();
    };
    const flat = (from, to, left, right, z) => [[from, left, z], [to, left, z], [to, right, z], [from, right, z]];
    const upright = (x, left, right, low, high) => [[x, left, low], [x, left, high], [x, right, high], [x, right, low]];
    const half = width_m / 2, back = rear_m / 3;
    fill("#3fd0c933", flat(rear_m, front_m, half, -half, 0));
    for (const side of [-half, half]) fill("#05080c", flat(rear_m * 0.8, -rear_m, side, side * 0.8, 0.25));
    fill("#1d5f5c", flat(back, front_m * 0.7, half * 0.75, -half * 0.75, SEAT_M));
    fill("#16202b", upright(back, half * 0.7, -half * 0.7, 0.15, SEAT_M));
    const [x, y] = at(0.05, 0, HEAD_M);
    context.beginPath();
    context.arc(x, y, x - at(0.05, 0.11, HEAD_M)[0], 0, 2 * Math.PI);
    context.fillStyle = "#c9d6e2";
    context.fill();
    fill("#2fa9a3", upright(back, half * 0.75, -half * 0.75, SEAT_M, BACKREST_M));
  }
}

/** The settings hold a pose as a list. */
const asPose = (pose) => (Array.isArray(pose) ? { x: pose[0], y: pose[1], yaw: pose[2] } : pose);
