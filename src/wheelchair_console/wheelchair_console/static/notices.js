// What the rider is told under the prompt: the menu's message, the fix, the trip, a call for help, and the speed.

import { write } from "./controls.js";
import { create, list } from "./elements.js";
import { describeSpeech, describeSpeed, fixOf, isSure, tripOf, withName } from "./home.js";

const UNSURE = { searching: "The chair is not yet sure where it is", lost: "The chair is lost" };

function noticesOf(state) {
  const { online, settings, localisation, help } = state;
  if (!online || !settings || settings.run.desk) return [];
  return [
    ["help", help?.calling && "Help has been called"],
    ["unsure", !isSure(state) && (localisation?.reason || UNSURE[fixOf(state)])],
    ["trip", ...(tripOf(state) ?? [])],
    ["speed", describeSpeed(state)],
    ["unspoken", describeSpeech(state)],
  ].filter(([, words]) => words);
}

export function connectNotices(link) {
  function show() {
    const { online, menu, run } = link.state, notices = noticesOf(link.state);
    const message = run?.reason || (online && menu?.message) || "";
    const repeats = notices.some(([, ...words]) => words.join("").toLowerCase() === message.toLowerCase());
    write("message", repeats ? "" : message);
    list("notices", notices, ([kind, ...words]) => create("li", { className: kind }, ...withName(...words)));
  }
  for (const kind of ["online", "run", "settings", "localisation", "navigator", "help", "speed", "speech", "menu"]) link.on(kind, show);
}
