// The operator's map of the whole home, and in words how well the chair knows its place on it.

import { element, write } from "../controls.js";
import { checkpointsAhead } from "../course.js";
import { create, list } from "../elements.js";
import { OccupancyMap } from "../geometry.js";
import { describeSpeed, fixOf, isSure, tripOf, withName } from "../home.js";
import { COLOURS, drawCheckpoints, drawHome, drawLine, drawNames, drawPeople, drawPose, MapPicture, outline } from "../map_drawing.js";
import { pixelOf, Viewport, ZOOM_STEP } from "./viewport.js";

const FIXES = {
  no_map: "No saved map: the chair maps as it drives.",
  searching: "Searching: the chair does not yet know where it is.",
  found: "The chair knows where it is on the saved map.",
  lost: "Lost: the dashed outline is only the chair's last guess.",
};
const SCALE_BAR_PX = 110;
const LETTER_PX = 13;
const NAMES_NEED_PX = 220; // on a smaller map they would hide the rooms

export class HomeMap {
  /** An edit that is not yet saved: { pose } or { corners }. */
  draft;
  /** The corners of the place or zone that the operator points at in the list. */
  highlight;
  #saved;
  #sensed;
  #waiting = false;

  constructor(link, canvas) {
    this.link = link;
    this.chair = link.state.settings.chair;
    const viewport = (this.viewport = new Viewport(canvas, () => this.redraw()));
    link.on("saved_map", (message) => (this.#saved = new MapPicture(new OccupancyMap(message), true)));
    link.on("whole_map", (message) => (this.#sensed = new MapPicture(new OccupancyMap(message))));
    for (const kind of ["saved_map", "whole_map", "localisation", "home", "panel"]) link.on(kind, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    element("zoom-in").onclick = () => viewport.zoom(ZOOM_STEP);
    element("zoom-out").onclick = () => viewport.zoom(1 / ZOOM_STEP);
    element("zoom-fit").onclick = () => {
      viewport.moved = false;
      viewport.fit(this.#extent());
      this.redraw();
    };
    canvas.addEventListener("pointermove", (event) => {
      const [x, y] = viewport.pointAt(pixelOf(event));
      write("pointer", `x ${x.toFixed(2)} m, y ${y.toFixed(2)} m`);
    });
    canvas.addEventListener("pointerleave", () => write("pointer", ""));
  }

  /** Whether what is drawn is in the frame of the places and zones, so that a click on it means something. */
  get showsHome() {
    return fixOf(this.link.state) !== "searching" || Boolean(this.#saved);
  }

  /** While it searches, the chair has a frame of its own, which must not be drawn on the saved map. */
  get #showsChair() {
    return fixOf(this.link.state) !== "searching" || !this.#saved;
  }

  redraw() {
    if (this.#waiting) return;
    this.#waiting = true;
    requestAnimationFrame(() => {
      this.#waiting = false;
      this.#describe();
      if (this.viewport.canvas.clientWidth) this.#draw();
    });
  }

  #describe() {
    const { state } = this.link, { localisation, navigator } = state;
    const reason = isSure(state) ? "" : (localisation?.reason ?? "");
    const unseen = this.showsHome ? "" : "No saved map has reached this page, so this is only what the chair senses.";
    write("fix", [FIXES[fixOf(state)], reason && `The rider is told: “${reason}”`, unseen].filter(Boolean).join(" "));
    element("fix").classList.toggle("bad", !isSure(state));
    const trip = tripOf(state);
    const doing = { moving: navigator?.reason || "moving", failed: `the last move failed: ${navigator?.reason}` }[navigator?.progress] ?? "at rest";
    const parts = [trip ?? [], [trip && !navigator.reason ? "" : doing], [describeSpeed(state)]];
    list("navigation", parts.filter(([words]) => words), (part) => create("span", {}, ...withName(...part)));
  }

  #extent() {
    const { home, navigator } = this.link.state;
    return [
      ...(this.#saved?.corners ?? []),
      ...checkpointsAhead(this.link.state).map(({ x, y }) => [x, y]),
      ...(this.#showsChair ? [...(this.#sensed?.corners ?? []), ...(navigator ? outline(this.chair, navigator.pose) : [])] : []),
      ...(this.showsHome && home ? [...home.places.flatMap(({ pose }) => outline(this.chair, pose)), ...home.keep_out.flatMap(({ corners }) => corners)] : []),
    ];
  }

  #draw() {
    const { viewport, chair, link: { state } } = this, { navigator, plan, panel } = state;
    // A map that grows must not slide from under an edit.
    if (!viewport.moved && !viewport.tool.onClick) viewport.fit(this.#extent());
    const context = viewport.context(), home = this.showsHome && state.home;
    this.#saved?.draw(context);
    if (this.#showsChair) this.#sensed?.draw(context);
    if (home) drawHome(context, chair, home);
    const roomy = Math.min(viewport.canvas.clientWidth, viewport.canvas.clientHeight) > NAMES_NEED_PX;
    if (home && roomy) drawNames(context, chair, home, LETTER_PX);
    if (this.#showsChair && navigator) {
      if (navigator.progress === "moving") drawLine(context, plan?.poses ?? [], COLOURS.plan, { widthPx: 3 });
      drawCheckpoints(context, checkpointsAhead(state));
      drawPeople(context, panel?.people ?? []);
      const lost = fixOf(state) === "lost";
      drawPose(context, chair, navigator.pose, lost ? COLOURS.plan : COLOURS.chair, { solid: !lost, dashed: lost });
    }
    if (home && this.highlight) drawLine(context, this.highlight, COLOURS.draft, { closed: true, widthPx: 3 });
    this.#drawDraft(context);
    this.#drawScale(context);
  }

  #drawDraft(context) {
    const { pose, corners = [] } = this.draft ?? {};
    if (pose) drawPose(context, this.chair, pose, COLOURS.draft, { dashed: true });
    drawLine(context, corners, COLOURS.draft, { closed: true, fill: `${COLOURS.zone}40`, dashed: true });
    const half = 4 / this.viewport.scale;
    context.fillStyle = COLOURS.draft;
    for (const [x, y] of corners) context.fillRect(x - half, y - half, 2 * half, 2 * half);
  }

  #drawScale(context) {
    const { scale, canvas } = this.viewport, ratio = canvas.width / canvas.clientWidth;
    const most = SCALE_BAR_PX / scale, power = 10 ** Math.floor(Math.log10(most));
    const metres = power * [5, 2, 1].find((times) => times * power <= most);
    context.setTransform(ratio, 0, 0, ratio, 10 * ratio, (canvas.clientHeight - 8) * ratio);
    Object.assign(context, { fillStyle: "#9aabbc", font: "12px Inter, system-ui, sans-serif" });
    context.fillRect(0, -2, metres * scale, 2);
    context.fillText(`${+metres.toPrecision(1)} m`, metres * scale + 6, 2);
  }
}
