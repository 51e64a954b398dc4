// The course: where its next checkpoint and its finish are, as seen from the chair.

import { element } from "./controls.js";
import { create, list, named } from "./elements.js";
import { relative } from "./geometry.js";
import { isSure } from "./home.js";

const FLAGS = 3; // besides the finish: a long route's would hide the floor

/** Those yet to pass. None while the chair does not know where it is. */
export function checkpointsAhead(state) {
  if (!state.course || !isSure(state)) return [];
  const { points, passed, radius_m } = state.course;
  const ahead = points.map((point, i) => ({ ...point, isNext: i === passed, radius: i === points.length - 1 ? radius_m : 0 })).slice(passed);
  return ahead.filter((_, i) => i < FLAGS || i === ahead.length - 1);
}

function wayTo(pose, { x, y }) {
  const [ahead, left] = relative(pose, x, y), degrees = 5 * Math.round((Math.atan2(left, ahead) * 36) / Math.PI);
  const side = degrees ? `${Math.abs(degrees)}° to the ${degrees > 0 ? "left" : "right"}` : "straight ahead";
  return [`${Math.hypot(ahead, left).toFixed(1)} m, ${side}`, degrees];
}

/** Keeps the element `course` saying the way to the next checkpoint and to the finish. */
export function connectCourse(link) {
  function show() {
    const { state } = link, ahead = state.navigator && state.online ? checkpointsAhead(state) : [];
    element("course").hidden = !state.course;
    const ways = ahead.filter(({ isNext }, i) => isNext || i === ahead.length - 1).map((point) => [point.name, ...wayTo(state.navigator.pose, point)]);
    list("course", ways, ([name, words, degrees]) => {
      const arrow = create("i", { ariaHidden: "true" }, "↑");
      arrow.style.rotate = `${-degrees}deg`;
      return create("span", {}, arrow, named(name), `: ${words}`);
    });
  }
  for (const kind of ["course", "navigator", "localisation", "online"]) link.on(kind, show);
}
