// The parts of a map from above. Each draws in metres, on a context that its caller has placed.

import { absolute, circle } from "./geometry.js";

export const COLOURS = { chair: "#3fd0c9", plan: "#ffb224", person: "#ff8fb3", place: "#b79dff", zone: "#ff6b5e", draft: "#ffffff", course: "#6cb8ff" };
const SENSED = { floor: [38, 55, 74, 255], wall: [190, 208, 226, 255] };
const REMEMBERED = { floor: [24, 34, 46, 255], wall: [104, 122, 142, 255] };
const LABEL_PX = 150;

/** The cells of an OccupancyMap as a picture. */
export class MapPicture {
  #picture = document.createElement("canvas");

  /** With `remembered`, all of it is drawn as not sensed in this run. */
  constructor(map, remembered = false) {
    this.map = map;
    if (!map.width || !map.height) return;
    const image = new ImageData(map.width, map.height);
    for (let row = 0; row < map.height; row++) {
      for (let column = 0; column < map.width; column++) {
        if (!map.has(map.known, column, row)) continue;
        const { floor, wall } = remembered || map.has(map.remembered, column, row) ? REMEMBERED : SENSED;
        image.data.set(map.has(map.solid, column, row) ? wall : floor, 4 * (row * map.width + column));
      }
    }
    Object.assign(this.#picture, { width: map.width, height: map.height });
    this.#picture.getContext("2d").putImageData(image, 0, 0);
  }

  get corners() {
    const { origin, resolution, width, height } = this.map;
    const corners = width && height ? [[0, 0], [width, 0], [0, height], [width, height]] : [];
    return corners.map(([column, row]) => absolute(origin, column * resolution, row * resolution));
  }

  draw(context) {
    const { origin, resolution, width, height } = this.map;
    if (!width || !height) return;
    context.save();
    context.translate(origin.x, origin.y);
    context.rotate(origin.yaw);
    context.imageSmoothingEnabled = pixelOf(context) > resolution / 2; // or thin walls would drop out
    context.drawImage(this.#picture, 0, 0, width * resolution, height * resolution);
    context.restore();
  }
}

/** The metres in one CSS pixel. */
function pixelOf(context) {
  const { a, b } = context.getTransform();
  return context.canvas.width / context.canvas.clientWidth / Math.hypot(a, b);
}

export function drawLine(context, points, colour, { closed = false, fill, dashed = false, widthPx = 2 } = {}) {
  const pixel = pixelOf(context);
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  if (closed) context.closePath();
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  Object.assign(context, { strokeStyle: colour, lineWidth: widthPx * pixel, lineJoin: "round" });
  context.setLineDash(dashed ? [5 * pixel, 4 * pixel] : []);
  context.stroke();
}

export function outline({ rear_m, front_m, width_m }, pose) {
  const half = width_m / 2;
  const corners = [[rear_m, half], [front_m, half], [front_m, -half], [rear_m, -half], [rear_m, half]];
  return corners.map((corner) => absolute(pose, ...corner));
}

/** The chair's outline at a pose, with an arrow for its heading. */
export function drawPose(context, chair, pose, colour, { solid = false, dashed = false } = {}) {
  drawLine(context, outline(chair, pose), colour, { fill: solid ? colour : `${colour}26`, dashed, widthPx: 1.5 });
  const tip = 0.8 * chair.front_m, barb = chair.width_m / 4;
  const arrow = [[0, 0], [tip, 0], [tip - barb, barb], [tip, 0], [tip - barb, -barb]];
  drawLine(context, arrow.map((point) => absolute(pose, ...point)), solid ? "#06201f" : colour, { widthPx: 1.5 });
}

export function drawPeople(context, people) {
  for (const { x, y, vx, vy, radius } of people) {
    drawLine(context, circle(x, y, radius), COLOURS.person);
    drawLine(context, [[x, y], [x + vx, y + vy]], COLOURS.person); // a second ahead
  }
}

export function drawHome(context, chair, { places, keep_out }) {
  for (const { corners } of keep_out) drawLine(context, corners, COLOURS.zone, { closed: true, fill: `${COLOURS.zone}40` });
  for (const { pose } of places) drawPose(context, chair, pose, COLOURS.place);
}

/** A checkpoint's flag, in pixels, with the foot of its pole at x, y. The next one to pass is bright. */
export function drawFlag(context, x, y, name, { isNext, poleHeight }) {
  const letterPx = poleHeight > 20 ? 13 : 10;
  context.save();
  Object.assign(context, { font: `700 ${letterPx}px Inter, system-ui, sans-serif`, textAlign: "left", textBaseline: "middle", globalAlpha: isNext ? 1 : 0.65 });
  const text = shortened(context, name.replace(/^Checkpoint /, ""), LABEL_PX / 2), width = context.measureText(text).width + 9, height = letterPx + 4;
  const left = x + width > context.canvas.clientWidth && x < context.canvas.clientWidth ? x - width : x;
  context.fillStyle = COLOURS.course;
  context.fillRect(x - 1, y - poleHeight, 2, poleHeight);
  context.fillRect(left, y - poleHeight, width, height);
  context.fillStyle = "#06121f";
  context.fillText(text, left + 5, y - poleHeight + height / 2 + 1);
  context.restore();
}

/** One that lies beyond the map stands at its edge, in its direction from the middle. */
export function drawCheckpoints(context, checkpoints) {
  const { clientWidth, clientHeight, width } = context.canvas, ratio = width / clientWidth, poleHeight = 20;
  const toScreen = new DOMMatrix().scale(1 / ratio).multiply(context.getTransform());
  for (const { name, x, y, isNext, radius } of checkpoints.toReversed()) {
    if (radius) drawLine(context, circle(x, y, radius), COLOURS.course, { widthPx: 1.5 });
    const point = toScreen.transformPoint({ x, y }), across = point.x - clientWidth / 2, down = point.y - (clientHeight + poleHeight) / 2;
    const share = Math.min(1, (clientWidth / 2 - 6) / Math.abs(across), ((clientHeight - poleHeight) / 2 - 4) / Math.abs(down));
    context.save();
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    drawFlag(context, clientWidth / 2 + share * across, (clientHeight + poleHeight) / 2 + share * down, name, { isNext, poleHeight });
    context.restore();
  }
}

/** Writes the names upright, each beside its place or zone. One that finds no room is left out. */
export function drawNames(context, chair, { places, keep_out }, letterPx) {
  const ratio = context.canvas.width / context.canvas.clientWidth;
  const toScreen = new DOMMatrix().scale(1 / ratio).multiply(context.getTransform());
  const { clientWidth, clientHeight } = context.canvas;
  const things = [
    ...places.map(({ name, pose }) => [name, outline(chair, pose), COLOURS.place]),
    ...keep_out.map(({ name, corners }) => [name, corners, COLOURS.zone]),
  ];
  const taken = [];
  context.save();
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  Object.assign(context, { font: `600 ${letterPx}px Inter, system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
  for (const [name, corners, colour] of things) {
    const points = corners.map(([x, y]) => toScreen.transformPoint({ x, y }));
    const xs = points.map(({ x }) => x), ys = points.map(({ y }) => y);
    const middle = (Math.min(...xs) + Math.max(...xs)) / 2, top = Math.min(...ys), bottom = Math.max(...ys);
    if (!(middle > 0 && middle < clientWidth && bottom > 0 && top < clientHeight)) continue;
    const text = shortened(context, name, Math.min(LABEL_PX, clientWidth / 2.5));
    const width = context.measureText(text).width + 8, height = letterPx + 5;
    const x = Math.min(Math.max(middle, width / 2), clientWidth - width / 2);
    const isFree = (y) => y > height / 2 && y < clientHeight - height / 2
      && taken.every((other) => Math.abs(other.x - x) > (other.width + width) / 2 || Math.abs(other.y - y) >= height);
    const y = [bottom + height / 2 + 2, top - height / 2 - 2, (top + bottom) / 2].find(isFree);
    if (y === undefined) continue;
    taken.push({ x, y, width });
    context.fillStyle = "#0b1119cc";
    context.fillRect(x - width / 2, y - height / 2, width, height);
    context.fillStyle = colour;
    context.fillText(text, x, y);
  }
  context.restore();
}

function shortened(context, text, widthPx) {
  const { width } = context.measureText(text);
  if (width <= widthPx) return text;
  const letters = [...text];
  return `${letters.slice(0, Math.floor((letters.length * widthPx) / width) - 1).join("").trimEnd()}…`;
}
