// Where the buttons of doorways, gaps and corridor ends go on the scene.

const STEP_PX = 8;
const GAP_PX = 4;

/**
 * The box nearest to `wanted` that lies within `bounds` and clear of all that are `taken`: of their
 * flashes too if there is room, and where room is short, only of those that are `shown`. A box is
 * { x, y, width, height } about its middle, and `bounds` is { left, top, right, bottom }.
 */
export function landmarkSpot(wanted, taken, bounds, flashPx) {
  const flashing = (box) => ({ ...box, width: Math.max(box.width, flashPx), height: Math.max(box.height, flashPx) });
  const choices = [[flashing(wanted), taken.map(flashing)], [wanted, taken.map(flashing)], [wanted, taken], [wanted, taken.filter(({ shown }) => shown)], [wanted, []]];
  const { x, y } = choices.reduce((spot, [box, others]) => spot ?? freeSpot(box, others, bounds), undefined) ?? wanted;
  return { ...wanted, x, y };
}

function freeSpot(wanted, taken, { left, top, right, bottom }) {
  const { width, height } = wanted;
  const within = (x, y) => ({
    x: Math.min(Math.max(x, left + width / 2 + GAP_PX), right - width / 2 - GAP_PX),
    y: Math.min(Math.max(y, top + height / 2 + GAP_PX), bottom - height / 2 - GAP_PX),
    width, height,
  });
  const isClear = ({ x, y }) => taken.every((other) =>
    Math.abs(other.x - x) >= (other.width + width) / 2 + GAP_PX || Math.abs(other.y - y) >= (other.height + height) / 2 + GAP_PX);
  const start = within(wanted.x, wanted.y);
  for (let radius = 0; radius < Math.hypot(right - left, bottom - top); radius += STEP_PX) {
    const directions = 4 * Math.ceil((radius + 1) / (2 * STEP_PX));
    for (let i = 0; i < directions; i++) {
      const angle = (2 * Math.PI * i) / directions;
      const spot = within(start.x + radius * Math.sin(angle), start.y - radius * Math.cos(angle));
      if (isClear(spot)) return spot;
    }
  }
  return undefined;
}

/** A line from a button that had to move aside to the floor where its goal really is. */
export function drawPointer(context, button, goal, colour) {
  Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5 });
  context.beginPath();
  context.moveTo(button.x, button.y);
  context.lineTo(goal.x, goal.y);
  context.stroke();
  context.beginPath();
  context.ellipse(goal.x, goal.y, 7, 3.5, 0, 0, 2 * Math.PI);
  context.fill();
}
