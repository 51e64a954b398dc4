// The last seconds of EEG, one line for each channel.

import { fitted } from "../geometry.js";

const SPAN_S = 5;
const SPACING_UV = 100;
const SETTLING_S = 0.3; // of the high-pass filter that hides an amplifier's offset
const LABEL_PX = 96;

export class Traces {
  #layout;
  #lines = [];

  constructor(canvas) {
    this.canvas = canvas;
  }

  add({ channels, rate_hz, microvolts }) {
    if (this.#layout !== `${channels} ${rate_hz}`) {
      this.#layout = `${channels} ${rate_hz}`;
      this.#lines = channels.map((name, i) => ({ name, level: microvolts[i][0], values: [] }));
    }
    this.length = Math.round(SPAN_S * rate_hz);
    this.#lines.forEach((line, i) => {
      for (const value of microvolts[i]) {
        line.level += (value - line.level) / (SETTLING_S * rate_hz);
        line.values.push(value - line.level);
      }
      line.values = line.values.slice(-this.length);
    });
  }

  /** `faults` maps a channel's name to what is wrong with it. */
  draw(faults) {
    const context = fitted(this.canvas);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const spacing = height / this.#lines.length;
    context.clearRect(0, 0, width, height);
    context.font = `${Math.min(13, spacing)}px Inter, system-ui, sans-serif`;
    context.textBaseline = "middle";
    this.#lines.forEach(({ name, values }, row) => {
      const middle = (row + 0.5) * spacing;
      context.fillStyle = context.strokeStyle = faults.has(name) ? "#ffb224" : "#a9c6d9";
      context.fillText(`${name} ${faults.get(name) ?? ""}`, 0, middle, LABEL_PX - 6);
      context.beginPath();
      values.forEach((value, i) => context.lineTo(
        width - ((values.length - i) / this.length) * (width - LABEL_PX),
        middle - Math.max(-1.5, Math.min(1.5, value / SPACING_UV)) * spacing,
      ));
      context.stroke();
    });
  }
}
