// Each electrode's state, on a head seen from above. A bad one differs in shape as well as colour.

const SVG = "http://www.w3.org/2000/svg";
// Steps of 10% in front of Cz, in the 10-10 system.
const ROWS = { FP: 4, AF: 3, F: 2, FC: 1, FT: 1, C: 0, T: 0, CP: -1, TP: -1, P: -2, PO: -3, O: -4, I: -5 };
const STEP = 21;
const PASSING = ["blink", "muscle"];

/** Where an electrode sits, or undefined if its name does not say. */
function place(name) {
  const [, letters, index] = name.toUpperCase().match(/^([A-Z]+?)(Z|\d+)$/) ?? [];
  const row = ROWS[letters];
  if (row === undefined) return undefined;
  if (index === "Z") return [0, -row * STEP];
  const outward = Math.abs(row) >= 4 ? 1 : Math.ceil(index / 2) / 4;
  const angle = (row * Math.PI) / 10;
  const [x, y] = [4 * Math.cos(angle) * outward, row + (4 * Math.sin(angle) - row) * outward];
  return [(index % 2 ? -x : x) * STEP, -y * STEP];
}

function create(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

export function drawHead(head, electrodes) {
  const radius = electrodes.length > 32 ? 8 : 10.5;
  const unplaced = electrodes.filter(({ name }) => !place(name));
  head.querySelector("g").replaceChildren(...electrodes.map((electrode) => {
    const { name, fault } = electrode;
    const turn = (2 * Math.PI * unplaced.indexOf(electrode)) / unplaced.length;
    const [x, y] = place(name) ?? [104 * Math.sin(turn), -104 * Math.cos(turn)];
    const state = fault === "none" ? "good" : PASSING.includes(fault) ? "noticed" : "bad";
    const group = create("g", { class: state, transform: `translate(${x} ${y})` });
    const square = { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius };
    const label = Object.assign(create("text", { "font-size": 0.8 * radius }), { textContent: name.slice(0, 4) });
    group.append(state === "bad" ? create("rect", square) : create("circle", { r: radius }), label);
    return group;
  }));
}
