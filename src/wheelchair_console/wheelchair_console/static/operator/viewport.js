// Which part of the map a canvas shows, north up, and the gestures that pan and zoom it.

import { fitted } from "../geometry.js";

const MIN_SCALE = 0.5, MAX_SCALE = 400; // pixels a metre
const MIN_SPAN_M = 6;
const MARGIN_PX = 20;
const CLICK_PX = 6; // a press that moves less than this is a click
const KEY_STEP_PX = 60;
export const ZOOM_STEP = 1.5;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Viewport {
  centre = [0, 0];
  scale = 40;
  /** Whether the operator has panned or zoomed, after which the view no longer fits itself. */
  moved = false;
  /** What an edit wants of the pointer: `onClick(point)`, or `onDrag(from, to, done)` in place of panning. */
  tool = {};
  #pointers = new Map();
  #press;

  constructor(canvas, onChange) {
    Object.assign(this, { canvas, onChange });
    canvas.onpointerdown = (event) => this.#onDown(event);
    canvas.onpointermove = (event) => this.#onMove(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.#onUp(event);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(ZOOM_STEP ** (-pixels / 200), pixelOf(event));
    }, { passive: false });
    canvas.onkeydown = ({ key }) => key in ARROWS && this.#pan(...ARROWS[key].map((sign) => sign * KEY_STEP_PX));
  }

  /** The point of the map under a pixel of the canvas. */
  pointAt([across, down]) {
    const { clientWidth, clientHeight } = this.canvas;
    return [this.centre[0] + (across - clientWidth / 2) / this.scale, this.centre[1] - (down - clientHeight / 2) / this.scale];
  }

  /** The canvas's context, cleared, in metres. */
  context() {
    const context = fitted(this.canvas), { clientWidth, clientHeight } = this.canvas;
    context.clearRect(0, 0, clientWidth, clientHeight);
    context.translate(clientWidth / 2, clientHeight / 2);
    context.scale(this.scale, -this.scale);
    context.translate(-this.centre[0], -this.centre[1]);
    return context;
  }

  fit(points) {
    if (!points.length) return;
    const ranges = [0, 1].map((axis) => points.map((point) => point[axis])).map((values) => [Math.min(...values), Math.max(...values)]);
    const room = [this.canvas.clientWidth, this.canvas.clientHeight].map((pixels) => pixels - 2 * MARGIN_PX);
    this.centre = ranges.map(([low, high]) => (low + high) / 2);
    this.scale = Math.max(MIN_SCALE, Math.min(...ranges.map(([low, high], axis) => room[axis] / Math.max(high - low, MIN_SPAN_M))));
  }

  /** The point under the pixel `about` stays there. */
  zoom(factor, about = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2]) {
    const before = this.pointAt(about);
    this.scale = Math.min(Math.max(this.scale * factor, MIN_SCALE), MAX_SCALE);
    const after = this.pointAt(about);
    this.#pan((after[0] - before[0]) * this.scale, (before[1] - after[1]) * this.scale);
  }

  #pan(across, down) {
    this.centre = [this.centre[0] - across / this.scale, this.centre[1] + down / this.scale];
    this.moved = true;
    this.onChange();
  }

  #onDown(event) {
    this.canvas.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, pixelOf(event));
    // A second finger, or another button, only ever moves the view.
    const edits = this.#pointers.size === 1 && event.button === 0;
    this.#press = edits ? { pixel: pixelOf(event), point: this.pointAt(pixelOf(event)), dragged: false } : undefined;
  }

  #onMove(event) {
    const last = this.#pointers.get(event.pointerId), pixel = pixelOf(event), press = this.#press;
    if (!last) return;
    if (press && !(press.dragged ||= apart(press.pixel, pixel) > CLICK_PX)) return;
    this.#pointers.set(event.pointerId, pixel);
    if (press && this.tool.onDrag) return this.tool.onDrag(press.point, this.pointAt(pixel), false);
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) this.zoom(apart(other, pixel) / Math.max(apart(other, last), 1), other);
    else this.#pan(pixel[0] - last[0], pixel[1] - last[1]);
  }

  #onUp(event) {
    const press = this.#press;
    this.#pointers.delete(event.pointerId);
    this.#press = undefined;
    if (!press || event.type === "pointercancel") return;
    if (apart(press.pixel, pixelOf(event)) > CLICK_PX) this.tool.onDrag?.(press.point, this.pointAt(pixelOf(event)), true);
    else if (!press.dragged) this.tool.onClick?.(press.point);
  }
}

export const pixelOf = ({ offsetX, offsetY }) => [offsetX, offsetY];
const apart = ([x0, y0], [x1, y1]) => Math.hypot(x1 - x0, y1 - y0);
