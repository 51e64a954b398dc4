// Building parts of the page. Text is only ever set as text.

import { element } from "./controls.js";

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

/** A name that somebody gave, kept from turning the words around it if it runs right to left. */
export const named = (name) => create("bdi", {}, name);

const LARGEST_PX = 22, SMALLEST_PX = 11;
const BREAKING_PX = 13; // a long word is broken sooner than made smaller than this

/** Sets `words` in the largest letters that fit their parent. What still does not fit ends in "…". */
export function fitText(words) {
  const box = words.parentElement, { paddingTop, paddingBottom } = getComputedStyle(box);
  const room = box.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom);
  if (room <= 0) return;
  const isTooHigh = () => words.getBoundingClientRect().height > room;
  Object.assign(words.style, { webkitLineClamp: "", overflowWrap: "normal" });
  for (let size = LARGEST_PX; size >= SMALLEST_PX; size--) {
    words.style.fontSize = `${size}px`;
    if (size <= BREAKING_PX) words.style.overflowWrap = "anywhere";
    if (!isTooHigh() && words.scrollWidth <= words.clientWidth) return;
  }
  words.style.webkitLineClamp = Math.max(Math.floor(room / parseFloat(getComputedStyle(words).lineHeight)), 1);
}
