// The map in 3D, from the rider's eyes.
//
// The projection is a cylinder, so x is proportional to bearing. A flat one would need 140 degrees
// to hold the goals and would squeeze the middle columns together; this keeps rows and columns even.

import { absolute, fitted, relative } from "./geometry.js";

const HORIZON = 0.3; // of the height, from the top
const NEAREST_ROW = 0.86;
const SIGHT_M = 13;
const WALL_M = 2.3;
const SKIRTING_M = 0.09;
const COLUMN_PX = 2;
const EDGE_M = 0.25; // a larger step in depth between two columns is the edge of a wall

const channels = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
const mix = (from, to, share) => `rgb(${from.map((c, i) => Math.round(c + (to[i] - c) * share))})`;

export class Scene {
  constructor(canvas, { screen, navigation }) {
    this.canvas = canvas;
    this.screen = screen;
    this.ranges = navigation.goal_ranges_m;
    this.bearings = navigation.goal_bearings_deg.map((degrees) => (degrees * Math.PI) / 180);
    this.halfView = Math.max(1, ...this.bearings.map(Math.abs)) * 1.25;
    this.focal = ((NEAREST_ROW - HORIZON) * Math.min(...this.ranges)) / screen.eye_height_m;
  }

  /** Where a point appears, as shares of the width and height. */
  project(eye, x, y, z = 0) {
    const [ahead, left] = relative(eye, x, y);
    return [0.5 - Math.atan2(left, ahead) / (2 * this.halfView), this.#row(Math.hypot(ahead, left), z)];
  }

  /** `marks` are lines to draw on the floor, each as { points, colour, width }. */
  draw(map, eye, marks = []) {
    this.context = fitted(this.canvas);
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    this.#drawFloor(eye);
    for (const { points, colour, width } of marks) this.#trace(eye, points, colour, width);
    if (map) this.#drawWalls(map, eye);
  }

  #row(range, height) {
    return HORIZON + (this.focal * (this.screen.eye_height_m - height)) / Math.max(range, 0.05);
  }

  #drawFloor(eye) {
    const { context, width, height } = this;
    const { sky, floor, option } = this.screen.colours;
    const fade = context.createLinearGradient(0, HORIZON * height, 0, height * 0.75);
    fade.addColorStop(0, sky);
    fade.addColorStop(1, floor);
    context.fillStyle = fade;
    context.fillRect(0, 0, width, height);

    // Metre tiles, fixed in the world, show that the chair is moving.
    const tiles = context.createLinearGradient(0, this.#row(8, 0) * height, 0, height);
    tiles.addColorStop(0, `${option}00`);
    tiles.addColorStop(1, `${option}30`);
    const steps = Array.from({ length: 65 }, (_, i) => i / 4 - 8);
    const x = Math.round(eye.x), y = Math.round(eye.y);
    for (let line = -8; line <= 8; line++) {
      this.#trace(eye, steps.map((step) => [x + line, y + step]), tiles, 1);
      this.#trace(eye, steps.map((step) => [x + step, y + line]), tiles, 1);
    }
  }

  /** The polar grid whose crossings are the goals. */
  gridMarks(eye) {
    const at = (range, bearing) => absolute(eye, range * Math.cos(bearing), range * Math.sin(bearing));
    return [
      ...this.ranges.map((range) => this.bearings.map((bearing) => at(range, bearing))),
      ...this.bearings.map((bearing) => this.ranges.map((range) => at(range, bearing))),
    ].map((points) => ({ points, colour: `${this.screen.colours.option}55`, width: 1.5 }));
  }

  #trace(eye, points, colour, lineWidth) {
    const { context } = this;
    context.beginPath();
    let drawing = false;
    for (const [x, y] of points) {
      const [across, down] = this.project(eye, x, y);
      const inView = Math.abs(across - 0.5) < 0.6 && down < 2;
      if (inView) context[drawing ? "lineTo" : "moveTo"](across * this.width, down * this.height);
      drawing = inView;
    }
    Object.assign(context, { strokeStyle: colour, lineWidth, lineJoin: "round", lineCap: "round" });
    context.stroke();
  }

  #drawWalls(map, eye) {
    const { context, height } = this;
    const sky = channels(this.screen.colours.sky), wall = channels(this.screen.colours.wall);
    const count = Math.ceil(this.width / COLUMN_PX);
    const step = (2 * this.halfView) / count;
    const raw = Array.from({ length: count }, (_, i) => map.cast(eye, this.halfView - i * step, SIGHT_M));
    raw.forEach((first, i) => {
      if (first === Infinity) return;
      const { range, slope } = fitWall(raw, i, Math.min(40, Math.ceil(0.15 / (first * step))));
      const facing = 1 / Math.hypot(1, slope / (range * step));
      const light = (0.45 + 0.55 * facing) * (1 - range / SIGHT_M) ** 1.6;
      const [top, skirting, bottom] = [WALL_M, SKIRTING_M, 0].map((z) => this.#row(range, z) * height);
      context.fillStyle = mix(sky, wall, 0.08 + 0.8 * light);
      context.fillRect(i * COLUMN_PX, top, COLUMN_PX, bottom - top);
      context.fillStyle = mix(sky, wall, 0.15 + 1.05 * light);
      context.fillRect(i * COLUMN_PX, skirting, COLUMN_PX, bottom - skirting);
    });
  }
}

/** A line through the ranges around column i, which smooths away the steps of the map's cells. */
function fitWall(ranges, i, reach) {
  let n = 0, sumX = 0, sumY = 0, sumXX = 0, sumXY = 0;
  for (const side of [-1, 1]) {
    for (let x = side > 0 ? 0 : -1; Math.abs(x) <= reach; x += side) {
      const y = ranges[i + x];
      if (x !== 0 && !(Math.abs(y - ranges[i + x - side]) < EDGE_M)) break;
      n += 1, sumX += x, sumY += y, sumXX += x * x, sumXY += x * y;
    }
  }
  const slope = (n * sumXY - sumX * sumY) / (n * sumXX - sumX * sumX) || 0;
  return { range: (sumY - slope * sumX) / n, slope };
}
