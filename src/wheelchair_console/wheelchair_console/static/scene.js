// The map as a floor with low walls, through one of the lenses. Floor that was never seen is dark.

import { fitted, OccupancyMap, relative } from "./geometry.js";

const MAX_COLUMNS = 400;
const FADES = 32;
const TILE_M = 1; // fixed in the world, so that they show the chair's motion
const { UNKNOWN, SOLID } = OccupancyMap;
// Where each colour's fades begin among a scene's shades. The floor has two, and a wall's face comes before its top.
const UNSEEN = 0, FLOOR = FADES, WALL_TOP = 4 * FADES;

const channels = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
const mix = (from, to, share) => from.map((channel, i) => channel + (to[i] - channel) * share);

/** A colour from near to far, as the bytes of pixels. */
const fading = (colour, sky) => Array.from({ length: FADES }, (_, i) => [...mix(colour, sky, (i / (FADES - 1)) ** 2), 255]).flat();

export class Scene {
  #buffer = document.createElement("canvas");
  #image;

  constructor(canvas, colours, lens) {
    Object.assign(this, { canvas, lens });
    const [sky, floor, wall] = [colours.sky, colours.floor, colours.wall].map(channels);
    const colourings = [sky, ...[0, 0.09, 0.6, 1.3].map((share) => mix(floor, wall, share))];
    this.shades = new Int32Array(Uint8ClampedArray.from(colourings.flatMap((colour) => fading(colour, sky))).buffer);
  }

  /** Fits the canvas and the lens to the page. False if there is nothing of it to see. */
  begin() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.context = fitted(this.canvas);
    this.lens.resize(width, height);
    return width > 0 && height > 0;
  }

  /** The function that gives the pixel of a point in `map`, as seen from `eye`. */
  projection(eye) {
    return (x, y, z) => this.lens.project(...relative(eye, x, y), z);
  }

  draw(map, eye) {
    const { width, height } = this.lens, columns = Math.min(Math.ceil(width / 2), MAX_COLUMNS);
    if (this.#image?.width !== columns || this.#image.height !== height) {
      this.#image = new ImageData(columns, height);
      Object.assign(this.#buffer, { width: columns, height });
    }
    const pixels = new Int32Array(this.#image.data.buffer).fill(this.shades[UNSEEN]);
    for (let column = 0; map && column < columns; column++) this.#drawColumn(pixels, column, columns, map, eye);
    this.#buffer.getContext("2d").putImageData(this.#image, 0, 0);
    this.context.drawImage(this.#buffer, 0, 0, width, height);
  }

  /**
   * From near to far through the cells of one ray (Amanatides and Woo 1987), filling upwards. It
   * shares its frame with the flashes, so the lens is asked only where the colour changes.
   */
  #drawColumn(pixels, at, columns, map, eye) {
    const { lens, shades } = this, { resolution, origin, cells, width, height } = map;
    const [bearing, depthPerM] = lens.ray(((at + 0.5) * lens.width) / columns);
    const perCell = resolution * depthPerM, angle = eye.yaw + bearing - origin.yaw;
    const dx = Math.cos(angle) || 1e-9, dy = Math.sin(angle) || 1e-9, acrossX = Math.abs(1 / dx), acrossY = Math.abs(1 / dy);
    const [x, y] = relative(origin, eye.x, eye.y).map((metres) => metres / resolution);
    const end = Math.min(lens.sight / perCell, ((dx > 0) * width - x) / dx, ((dy > 0) * height - y) / dy);
    const fadePerCell = (FADES * perCell) / lens.sight, tile = Math.max(Math.round(TILE_M / resolution), 1);
    const [firstColumn, firstRow] = [origin.x, origin.y].map((metres) => 2 * tile + (Math.round(metres / resolution) % (2 * tile)));
    let along = Math.max(lens.depthAt(lens.height) - 0.5, 0.1) / perCell;
    let column = Math.floor(x + along * dx), row = Math.floor(y + along * dy);
    let nextX = (column + (dx > 0) - x) / dx, nextY = (row + (dy > 0) - y) / dy;
    let top = lens.height, shade = UNSEEN;
    while (top > 0) {
      const state = along < end && column >= 0 && row >= 0 && column < width && row < height ? cells[row * width + column] : UNKNOWN;
      const parity = (((column + firstColumn) / tile | 0) + ((row + firstRow) / tile | 0)) & 1;
      const next = state === UNKNOWN ? UNSEEN : (state === SOLID ? WALL_TOP : FLOOR + parity * FADES) + (along * fadePerCell | 0);
      if (next !== shade) {
        const depth = along * perCell, wasWall = shade >= WALL_TOP;
        top = fillUp(pixels, at, columns, top, wasWall ? Math.min(lens.wallRow(depth), top - 1) : lens.floorRow(depth), shades[shade]);
        if (state === SOLID && !wasWall) top = fillUp(pixels, at, columns, top, lens.wallRow(depth), shades[next - FADES]);
        shade = next;
      }
      if (along >= end) return;
      if (nextX < nextY) {
        along = nextX;
        nextX += acrossX;
        column += dx > 0 ? 1 : -1;
      } else {
        along = nextY;
        nextY += acrossY;
        row += dy > 0 ? 1 : -1;
      }
    }
  }
}

/** Fills a column of pixels from above the row `from` up to `to`, and returns the highest that is filled. */
function fillUp(pixels, at, columns, from, to, colour) {
  const top = Math.min(Math.max(Math.round(to), 0), from);
  for (let row = top; row < from; row++) pixels[row * columns + at] = colour;
  return top;
}
