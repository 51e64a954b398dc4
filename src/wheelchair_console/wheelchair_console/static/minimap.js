// The map from above, with the chair in the middle and facing up.

import { fitted } from "./geometry.js";
import { COLOURS, drawCheckpoints, drawHome, drawLine, drawNames, drawPose, MapPicture } from "./map_drawing.js";

const SPAN_M = 12;
const LETTER_PX = 10;

export class Minimap {
  #picture;

  constructor(canvas, chair) {
    this.canvas = canvas;
    this.chair = chair;
  }

  set map(map) {
    this.#picture = new MapPicture(map);
  }

  /** `home` is left out while the chair does not know where it is in it. */
  draw(pose, plan, home, checkpoints) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width) return;
    const context = fitted(this.canvas), size = Math.min(width, height);
    context.clearRect(0, 0, width, height);
    context.translate(width / 2, height * 0.62);
    context.scale(size / SPAN_M, -size / SPAN_M);
    context.rotate(Math.PI / 2 - pose.yaw);
    context.translate(-pose.x, -pose.y);
    this.#picture?.draw(context);
    if (home) drawHome(context, this.chair, home);
    drawLine(context, plan, COLOURS.plan);
    if (home) drawNames(context, this.chair, home, LETTER_PX);
    drawCheckpoints(context, checkpoints);
    drawPose(context, this.chair, pose, COLOURS.chair, { solid: true });
  }
}
