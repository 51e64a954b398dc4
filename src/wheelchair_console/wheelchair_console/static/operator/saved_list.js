// The lists of places and zones. Removing one is confirmed in its row, since a dialogue would block Stop.

import { element, write } from "../controls.js";
import { create, list, named } from "../elements.js";
import { outline } from "../map_drawing.js";

/** `move(name)` and `remove(change, name)` do what a row's buttons ask. */
export function connectSaved(link, map, { move, remove }) {
  let doubted = {};
  const button = (text, name, onclick, more = {}) => create("button", { type: "button", ariaLabel: `${text} ${name}`, onclick, ...more }, text);

  function doubt(change, name) {
    doubted = { [change]: name };
    show();
    element("keep")?.focus();
  }

  function highlight(corners) {
    map.highlight = corners;
    map.redraw();
  }

  function row({ change, name, corners, asking }) {
    const confirm = () => {
      doubt();
      highlight();
      remove(change, name);
    };
    const parts = asking
      ? [create("span", {}, "Remove ", named(name), "?"), button("Yes, remove", name, confirm, { className: "danger" }), button("Keep", name, () => doubt(), { id: "keep" })]
      : [create("span", {}, named(name)), ...(change === "remove_place" ? [button("Move", name, () => move(name))] : []), button("Remove", name, () => doubt(change, name))];
    return create("li", { className: asking ? "asking" : "", onpointerenter: () => highlight(corners), onpointerleave: () => highlight() }, ...parts);
  }

  function show() {
    const { places = [], keep_out = [] } = link.state.home ?? {};
    // By name, so that no row moves from under the pointer when another place becomes the likeliest.
    const rows = (change, things) => things
      .map(({ name, pose, corners }) => ({ change, name, corners: corners ?? outline(map.chair, pose), asking: doubted[change] === name }))
      .toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
    list("places", rows("remove_place", places), row);
    list("zones", rows("remove_zone", keep_out), row);
    write("place-count", String(places.length || "none yet"));
    write("zone-count", String(keep_out.length || "none yet"));
  }

  link.on("home", show);
  show();
}
