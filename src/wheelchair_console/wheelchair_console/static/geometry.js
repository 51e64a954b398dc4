// Poses, and the map as the console sends it.

export const wrap = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));

/** The point (x, y) as seen from `pose`: [ahead, left]. */
export function relative(pose, x, y) {
  const cos = Math.cos(pose.yaw), sin = Math.sin(pose.yaw);
  return [cos * (x - pose.x) + sin * (y - pose.y), -sin * (x - pose.x) + cos * (y - pose.y)];
}

/** The inverse of `relative`. */
export function absolute(pose, ahead, left) {
  const cos = Math.cos(pose.yaw), sin = Math.sin(pose.yaw);
  return [pose.x + cos * ahead - sin * left, pose.y + sin * ahead + cos * left];
}

/** A closed ring of points. */
export const circle = (x, y, radius) => Array.from({ length: 25 }, (_, i) => absolute({ x, y, yaw: (i * Math.PI) / 12 }, radius, 0));

/** A pose part of the way from one to another. */
export function between(from, to, share) {
  return {
    x: from.x + (to.x - from.x) * share,
    y: from.y + (to.y - from.y) * share,
    yaw: from.yaw + wrap(to.yaw - from.yaw) * share,
  };
}

/** Match a canvas's pixels to its size on screen, and return its context, in CSS pixels. */
export function fitted(canvas) {
  const ratio = Math.min(devicePixelRatio, 2);
  const width = Math.round(canvas.clientWidth * ratio), height = Math.round(canvas.clientHeight * ratio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  return context;
}

export class OccupancyMap {
  static UNKNOWN = 0;
  static FREE = 1;
  static SOLID = 2;
  #cells;

  constructor({ origin, resolution, width, height, known, solid, remembered }) {
    Object.assign(this, { origin, resolution, width, height });
    this.known = atob(known);
    this.solid = atob(solid);
    this.remembered = atob(remembered);
  }

  has(plane, column, row) {
    if (column < 0 || row < 0 || column >= this.width || row >= this.height) return false;
    const index = row * this.width + column;
    return (plane.charCodeAt(index >> 3) & (128 >> (index & 7))) !== 0;
  }

  /** A byte for each cell, row by row: UNKNOWN, FREE or SOLID. */
  get cells() {
    if (this.#cells) return this.#cells;
    const cells = new Uint8Array(this.width * this.height);
    for (let i = 0; i < cells.length; i++) {
      const bit = 128 >> (i & 7);
      if (this.known.charCodeAt(i >> 3) & bit) cells[i] = this.solid.charCodeAt(i >> 3) & bit ? OccupancyMap.SOLID : OccupancyMap.FREE;
    }
    return (this.#cells = cells);
  }
}
