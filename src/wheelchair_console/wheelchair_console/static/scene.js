// The map as a floor with low walls, through one of the lenses. Floor that was never seen is dark.

import { fitted, OccupancyMap, relative } from "./geometry.js";

const MAX_COLUMNS = 400;
const FADES = 32;
const TILE_M = 1; // fixed in the world, so that they show the chair's motion
const NO_MAP = new OccupancyMap({ origin: { x: 0, y: 0, yaw: 0 }, resolution: 0.05, width: 0, height: 0, known: "", solid: "", remembered: "" });

const channels = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
const mix = (from, to, share) => from.map((channel, i) => channel + (to[i] - channel) * share);

/** A colour from near to far, as the pixels of an ImageData. */
function fading(colour, sky) {
  const shades = Array.from({ length: FADES }, (_, i) => [...mix(colour, sky, (i / (FADES - 1)) ** 2), 255]);
  return new Uint32Array(Uint8ClampedArray.from(shades.flat()).buffer);
}

export class Scene {
  #buffer = document.createElement("canvas");
  #image;

  constructor(canvas, colours, lens) {
    Object.assign(this, { canvas, lens });
    const [sky, floor, wall] = [colours.sky, colours.floor, colours.wall].map(channels);
    const shade = (from, to, share) => fading(mix(from, to, share), sky);
    // By a cell's state, and then by the parity of its tile.
    this.floors = [[shade(sky, floor, 0), shade(sky, floor, 0.16)], [shade(floor, wall, 0), shade(floor, wall, 0.09)]];
    Object.assign(this, { wallFace: shade(floor, wall, 0.6), wallTop: shade(floor, wall, 1.3) });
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

  draw(map = NO_MAP, eye) {
    const { width, height } = this.lens, columns = Math.min(Math.ceil(width / 2), MAX_COLUMNS);
    if (this.#image?.width !== columns || this.#image.height !== height) {
      this.#image = new ImageData(columns, height);
      Object.assign(this.#buffer, { width: columns, height });
    }
    const pixels = new Uint32Array(this.#image.data.buffer).fill(this.floors[0][0][FADES - 1]);
    for (let column = 0; column < columns; column++) this.#drawColumn(pixels, column, columns, map, eye);
    this.#buffer.getContext("2d").putImageData(this.#image, 0, 0);
    this.context.drawImage(this.#buffer, 0, 0, width, height);
  }

  /** From near to far through the cells of one ray (Amanatides and Woo 1987), filling upwards. */
  #drawColumn(pixels, at, columns, map, eye) {
    const { lens } = this, { resolution, origin, cells } = map;
    const [bearing, depthPerM] = lens.ray(((at + 0.5) * lens.width) / columns);
    const perCell = resolution * depthPerM, angle = eye.yaw + bearing - origin.yaw;
    const dx = Math.cos(angle) || 1e-9, dy = Math.sin(angle) || 1e-9;
    const [x, y] = relative(origin, eye.x, eye.y).map((metres) => metres / resolution);
    let along = Math.max(lens.depthAt(lens.height) - 0.5, 0.1) / perCell;
    let column = Math.floor(x + along * dx), row = Math.floor(y + along * dy);
    let nextX = (column + (dx > 0) - x) / dx, nextY = (row + (dy > 0) - y) / dy;
    let top = lens.height;
    const fillTo = (y, colour) => {
      for (const end = Math.max(Math.round(y), 0); top > end; ) pixels[--top * columns + at] = colour;
    };
    while (top > 0 && along * perCell < lens.sight) {
      const near = along * perCell, fade = Math.floor((FADES * near) / lens.sight);
      const inside = column >= 0 && row >= 0 && column < map.width && row < map.height;
      const state = inside ? cells[row * map.width + column] : OccupancyMap.UNKNOWN;
      along = Math.min(nextX, nextY);
      if (state === OccupancyMap.SOLID) {
        fillTo(lens.wallRow(near), this.wallFace[fade]);
        fillTo(Math.min(lens.wallRow(along * perCell), lens.wallRow(near) - 1), this.wallTop[fade]);
      } else {
        const tile = Math.floor((origin.x + (column + 0.5) * resolution) / TILE_M) + Math.floor((origin.y + (row + 0.5) * resolution) / TILE_M);
        fillTo(lens.floorRow(along * perCell), this.floors[state][tile & 1][fade]);
      }
      if (nextX < nextY) {
        nextX += Math.abs(1 / dx);
        column += Math.sign(dx);
      } else {
        nextY += Math.abs(1 / dy);
        row += Math.sign(dy);
      }
    }
  }
}
