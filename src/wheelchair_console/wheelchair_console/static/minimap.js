// The map from above, with the chair in the middle and facing up.

import { fitted } from "./geometry.js";

const SPAN_M = 12;
const FREE = [30, 43, 58, 255];
const WALL = [170, 190, 210, 255];

export class Minimap {
  #picture = document.createElement("canvas");
  #map;

  constructor(canvas, chair) {
    this.canvas = canvas;
    this.chair = chair;
  }

  set map(map) {
    if (!map.width || !map.height) return;
    const image = new ImageData(map.width, map.height);
    for (let row = 0; row < map.height; row++) {
      for (let column = 0; column < map.width; column++) {
        if (!map.has(map.known, column, row)) continue;
        image.data.set(map.has(map.solid, column, row) ? WALL : FREE, 4 * (row * map.width + column));
      }
    }
    Object.assign(this.#picture, { width: map.width, height: map.height });
    this.#picture.getContext("2d").putImageData(image, 0, 0);
    this.#map = map;
  }

  draw(pose, plan, people = []) {
    const context = fitted(this.canvas);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const size = Math.min(width, height);
    context.clearRect(0, 0, width, height);
    context.translate(width / 2, height * 0.62);
    context.scale(size / SPAN_M, -size / SPAN_M);
    context.rotate(Math.PI / 2);

    context.save();
    context.rotate(-pose.yaw);
    context.translate(-pose.x, -pose.y);
    if (this.#map) this.#drawMap(context, this.#map);
    context.beginPath();
    for (const [x, y] of plan) context.lineTo(x, y);
    Object.assign(context, { strokeStyle: "#ffb224", lineWidth: 0.1 });
    context.stroke();
    context.strokeStyle = "#ff8fb3";
    for (const { x, y, vx, vy, radius } of people) {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.moveTo(x, y);
      context.lineTo(x + vx, y + vy); // a second ahead
      context.stroke();
    }
    context.restore();

    const { rear_m, front_m, width_m } = this.chair;
    context.fillStyle = "#3fd0c9";
    context.fillRect(rear_m, -width_m / 2, front_m - rear_m, width_m);
  }

  #drawMap(context, { origin, resolution, width, height }) {
    context.save();
    context.translate(origin.x, origin.y);
    context.rotate(origin.yaw);
    context.drawImage(this.#picture, 0, 0, width * resolution, height * resolution);
    context.restore();
  }
}
