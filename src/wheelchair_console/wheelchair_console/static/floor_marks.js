// What is drawn over a scene or a camera's image: the path, its goal, and the course's flags.
// `at` gives the pixel of a point on the floor, or nothing if that is behind the eye.

import { checkpointsAhead } from "./course.js";
import { circle } from "./geometry.js";
import { COLOURS, drawFlag } from "./map_drawing.js";

const GOAL_M = 0.3;
const PIECE_M = 0.25; // a lens may bend a straight line

export function trace(context, at, points, colour, lineWidth, fill) {
  context.beginPath();
  const { clientWidth } = context.canvas;
  let last;
  for (const point of inPieces(points)) {
    const pixel = at(...point);
    // A polar lens wraps round behind the eye.
    const joined = last && pixel && Math.abs(pixel[0] - last[0]) < clientWidth;
    if (pixel) context[joined ? "lineTo" : "moveTo"](...pixel);
    last = pixel;
  }
  Object.assign(context, { strokeStyle: colour, fillStyle: fill ?? "#0000", lineWidth, lineJoin: "round", lineCap: "round" });
  if (fill) context.fill();
  context.stroke();
}

function inPieces(points) {
  return points.flatMap(([x, y], i) => {
    const [toX, toY] = points[i + 1] ?? [x, y], count = Math.ceil(Math.hypot(toX - x, toY - y) / PIECE_M) || 1;
    return Array.from({ length: count }, (_, k) => [x + ((toX - x) * k) / count, y + ((toY - y) * k) / count]);
  });
}

/** What is left of the path that the chair is following. It ends at its goal. */
export function pathOf({ navigator, plan }) {
  const poses = (navigator?.progress === "moving" && plan?.poses) || [];
  const away = poses.map(([x, y]) => Math.hypot(x - navigator.pose.x, y - navigator.pose.y));
  return poses.slice(Math.max(away.indexOf(Math.min(...away)), 0));
}

export function drawPath(context, at, path, colour) {
  trace(context, at, path, `${colour}cc`, 4);
}

export function drawGoal(context, at, path, colour) {
  if (path.length) trace(context, at, circle(...path.at(-1).slice(0, 2), GOAL_M), colour, 3, `${colour}44`);
}

export function drawCourse(context, at, state) {
  for (const { name, x, y, isNext, radius } of checkpointsAhead(state).toReversed()) {
    if (radius) trace(context, at, circle(x, y, radius), COLOURS.course, 2);
    const pixel = at(x, y);
    if (pixel) drawFlag(context, ...pixel, name, { isNext, poleHeight: 34 });
  }
}
