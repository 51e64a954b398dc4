// The camera's live image. `link.state.picture` is the newest, and undefined while there is none.

import { absolute, relative } from "./geometry.js";

const PERIOD_MS = 100;
const PATIENCE_MS = 700; // a frozen picture would hide that the chair is moving
const WARP_PX = 2;
const WALL_M = 30; // whatever is above the horizon is taken to be this far away

export async function watchCamera(link) {
  while (!link.state.ended) {
    const pause = new Promise((done) => setTimeout(done, PERIOD_MS));
    const { picture, problem } = document.hidden ? {} : await fetchPicture();
    link.state.picture?.bitmap.close();
    link.note("picture", picture);
    link.note("camera_problem", problem);
    await pause;
  }
}

async function fetchPicture() {
  try {
    const response = await fetch(`/camera${location.search}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (!response.headers.has("Projection")) return { problem: await response.text() };
    return { picture: new Picture(await createImageBitmap(await response.blob()), JSON.parse(response.headers.get("Projection"))) };
  } catch {
    return { problem: "its images are arriving too late" };
  }
}

const source = document.createElement("canvas"), warped = document.createElement("canvas");

class Picture {
  #pixels;

  /** `matrix` takes a point in the chair's frame to shares of the image's width and height. */
  constructor(bitmap, matrix) {
    Object.assign(this, { bitmap, matrix: matrix.flat() });
  }

  /** Undefined behind the camera. */
  #shares(ahead, left, z) {
    const m = this.matrix, depth = m[8] * ahead + m[9] * left + m[10] * z + m[11];
    if (depth < 0.05) return undefined;
    return [(m[0] * ahead + m[1] * left + m[2] * z + m[3]) / depth, (m[4] * ahead + m[5] * left + m[6] * z + m[7]) / depth];
  }

  /** As the camera sees it from a chair at `pose`. Returns the function that gives a floor point's pixel. */
  drawWhole(context, pose) {
    const { clientWidth, clientHeight } = context.canvas, { bitmap } = this;
    const scale = Math.min(clientWidth / bitmap.width, clientHeight / bitmap.height);
    const width = scale * bitmap.width, height = scale * bitmap.height, x = (clientWidth - width) / 2, y = (clientHeight - height) / 2;
    context.clearRect(0, 0, clientWidth, clientHeight);
    context.drawImage(bitmap, x, y, width, height);
    return (...point) => {
      const shares = this.#shares(...relative(pose, ...point.slice(0, 2)), 0);
      return shares && [x + shares[0] * width, y + shares[1] * height];
    };
  }

  /**
   * Bent to a polar lens at `eye`, so that each goal lies on its own spot of the real floor and yet
   * stays where it was in calibration. Beyond the camera's view the drawing shows through.
   */
  drawUnderGoals(context, lens, eye, pose, eyeHeight) {
    const { width, height } = this.bitmap, pixels = this.#read();
    const image = new ImageData(Math.ceil(lens.width / WARP_PX), Math.ceil(lens.height / WARP_PX));
    const out = new Uint32Array(image.data.buffer), [eyeX, eyeY] = relative(pose, eye.x, eye.y);
    const rows = Array.from({ length: image.height }, (_, row) => {
      const y = (row + 0.5) * WARP_PX, range = lens.depthAt(y);
      return range < WALL_M ? [range, 0] : [WALL_M, eyeHeight * (1 - ((y / lens.height - lens.horizon) * WALL_M) / lens.focal)];
    });
    for (let column = 0; column < image.width; column++) {
      const [cos, sin] = absolute({ x: 0, y: 0, yaw: eye.yaw - pose.yaw + lens.ray((column + 0.5) * WARP_PX)[0] }, 1, 0);
      rows.forEach(([range, z], row) => {
        const [across, down] = this.#shares(eyeX + range * cos, eyeY + range * sin, z) ?? [-1, -1];
        if (across < 0 || across >= 1 || down < 0 || down >= 1) return;
        out[row * image.width + column] = pixels[Math.floor(down * height) * width + Math.floor(across * width)];
      });
    }
    Object.assign(warped, { width: image.width, height: image.height }).getContext("2d").putImageData(image, 0, 0);
    context.drawImage(warped, 0, 0, image.width * WARP_PX, image.height * WARP_PX);
  }

  #read() {
    if (this.#pixels) return this.#pixels;
    const { width, height } = this.bitmap;
    const context = Object.assign(source, { width, height }).getContext("2d", { willReadFrequently: true });
    context.filter = "brightness(0.7)"; // or a white floor would drown the flashes
    context.drawImage(this.bitmap, 0, 0);
    return (this.#pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer));
  }
}
