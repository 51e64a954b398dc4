// Building parts of the page. Text is only ever set as text.

import { element } from "../controls.js";

export const create = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

const shown = new Map();

/** Replaces a list only when it changes, which keeps the focus and quiets screen readers. */
export function list(id, items, render) {
  if (shown.get(id) === JSON.stringify(items)) return;
  shown.set(id, JSON.stringify(items));
  const focused = document.activeElement.id;
  element(id).replaceChildren(...items.map(render));
  if (focused) element(focused)?.focus();
}
