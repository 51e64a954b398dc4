// How the floor is laid on a canvas. In each lens a column of pixels is a straight ray over the
// floor, which is what lets the scene be drawn a column at a time. All results are in pixels.

const NEAREST_ROW = 0.85; // of the height, from the top

/**
 * For choosing goals: x is proportional to bearing. A flat view would need 140 degrees to hold the
 * goals and would squeeze the middle columns together; this keeps rows and columns even.
 */
export class PolarLens {
  /** A wall hides no more than this of the floor behind it. No goal is so near to one. */
  static WALL_HIDES_M = 0.25;

  /** The view is raised, unless it must match a camera's. */
  constructor({ goal_ranges_m, goal_bearings_deg }, { raised }) {
    const nearest = Math.min(...goal_ranges_m), farthest = Math.max(...goal_ranges_m, 2 * nearest);
    this.halfView = 1.25 * Math.max(1, ...goal_bearings_deg.map((degrees) => Math.abs((degrees * Math.PI) / 180)));
    this.setback = raised ? 1.25 * nearest : 0;
    const closeness = (range) => 1 / (range + this.setback);
    this.focal = (NEAREST_ROW - (raised ? 0.25 : 0.44)) / (closeness(nearest) - closeness(farthest));
    this.horizon = NEAREST_ROW - this.focal * closeness(nearest);
    this.sight = 2 * farthest;
  }

  resize(width, height) {
    Object.assign(this, { width, height });
  }

  /** The ray of column x: its bearing, and the metres of depth in one of range. */
  ray(x) {
    return [this.halfView * (1 - (2 * x) / this.width), 1];
  }

  floorRow(depth) {
    return this.height * (this.horizon + this.focal / Math.max(depth + this.setback, 0.05));
  }

  wallRow(depth) {
    return this.floorRow(depth + PolarLens.WALL_HIDES_M);
  }

  /** Infinity above the horizon. */
  depthAt(y) {
    const below = y / this.height - this.horizon;
    return below > 0 ? this.focal / below - this.setback : Infinity;
  }

  /** A point on the floor. */
  project(ahead, left) {
    return [this.width * (0.5 - Math.atan2(left, ahead) / (2 * this.halfView)), this.floorRow(Math.hypot(ahead, left))];
  }
}

/** From above and behind the chair. Walls are cut off at the knee, so that all beyond them shows. */
export class ChaseLens {
  static BEHIND_M = 5.5;
  static RAISED_M = 4.3;
  static WALL_M = 0.35;
  static CHAIR_ROW = 0.76;
  /** A larger canvas shows more, and not a larger chair. */
  static LARGEST_PX = 440;
  /** Above 1 the eye draws back, along its line to the chair. */
  zoom = 1;

  constructor({ eye_height_m }) {
    this.slope = (eye_height_m + ChaseLens.RAISED_M) / ChaseLens.BEHIND_M;
  }

  get behind() {
    return this.zoom * ChaseLens.BEHIND_M;
  }

  get sight() {
    return this.behind + 14;
  }

  resize(width, height) {
    Object.assign(this, { width, height, focal: 1.15 * Math.min(height, 1.1 * width, ChaseLens.LARGEST_PX) });
    this.horizon = ChaseLens.CHAIR_ROW * height - this.focal * this.slope;
  }

  ray(x) {
    const bearing = Math.atan2(this.width / 2 - x, this.focal);
    return [bearing, Math.cos(bearing)];
  }

  floorRow(depth, z = 0) {
    return this.horizon + (this.focal * (this.slope * this.behind - z)) / depth;
  }

  wallRow(depth) {
    return this.floorRow(depth, ChaseLens.WALL_M);
  }

  depthAt(y) {
    return y > this.horizon ? (this.focal * this.slope * this.behind) / (y - this.horizon) : Infinity;
  }

  /** Undefined behind the eye. */
  project(ahead, left, z = 0) {
    return ahead > 0.1 ? [this.width / 2 - (this.focal * left) / ahead, this.floorRow(ahead, z)] : undefined;
  }
}
