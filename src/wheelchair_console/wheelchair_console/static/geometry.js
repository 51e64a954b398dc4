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

  /** Metres from `pose` to the first wall along a bearing (Amanatides and Woo 1987). */
  cast(pose, bearing, limit) {
    const [x, y] = relative(this.origin, pose.x, pose.y).map((metres) => metres / this.resolution);
    const angle = pose.yaw + bearing - this.origin.yaw;
    const dx = Math.cos(angle) || 1e-9, dy = Math.sin(angle) || 1e-9;
    let column = Math.floor(x), row = Math.floor(y);
    let nextX = (column + (dx > 0) - x) / dx, nextY = (row + (dy > 0) - y) / dy;
    for (let cells = 0; cells * this.resolution < limit; ) {
      if (nextX < nextY) {
        cells = nextX;
        nextX += Math.abs(1 / dx);
        column += Math.sign(dx);
      } else {
        cells = nextY;
        nextY += Math.abs(1 / dy);
        row += Math.sign(dy);
      }
      if (this.has(this.solid, column, row)) return cells * this.resolution;
    }
    return Infinity;
  }
}
