// What both pages make of the chair's place in its home.

import { named } from "./elements.js";

const PARKED_M = 0.5; // further from the place than this, the attendant has driven the chair away
const TRIPS = { moving: "Going to ", arrived: "Parked at ", cancelled: "Stopped on the way to ", failed: "Could not reach " };

/** "no_map", "searching", "found" or "lost". A chair with a saved map searches until it says otherwise. */
export const fixOf = ({ localisation, settings: { run } }) =>
  localisation?.fix ?? (run.map || run.localiser === "external" ? "searching" : "no_map");

/** Whether the chair's pose and the saved places are in one frame, and can be trusted. */
export const isSure = (state) => ["no_map", "found"].includes(fixOf(state));

/** The last trip to a place as [words, name], if there is anything true to say of it. */
export function tripOf(state) {
  const { place: name, progress, pose } = state.navigator ?? {};
  if (!name || !(progress in TRIPS)) return undefined;
  const place = state.home?.places.find((each) => each.name === name);
  const away = !isSure(state) || (place && Math.hypot(pose.x - place.pose.x, pose.y - place.pose.y) > PARKED_M);
  return progress === "arrived" && away ? undefined : [TRIPS[progress], name];
}

export const describeSpeed = ({ speed }) => (speed?.share < 1 ? `Speed ${Math.round(100 * speed.share)}%` : "");

/** What to say where a system has names to speak, and nothing on this computer can speak them. */
export const describeSpeech = ({ speech }) =>
  speech && !speech.espeak && !speech.browser ? "Names cannot be spoken: install eSpeak NG, since the rider's browser offers no local voice." : "";

export const withName = (words, name) => (name ? [words, named(name)] : [words]);
