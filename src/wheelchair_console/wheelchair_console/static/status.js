// What state the whole system is in, in the words that both pages use.

const CHANGE_OVER_MS = 120_000; // one graph ends and the next starts well within this
let endedMs;

export const sentence = (words) => (words ? `${words[0].toUpperCase()}${words.slice(1).replace(/\.$/, "")}.` : "");

/** { heading, reason } once the run or the session is over. Undefined until then, and after a lost link. */
export function endingOf({ run, ended, settings }) {
  endedMs = ended ? (endedMs ?? performance.now()) : undefined;
  if (ended?.next && performance.now() - endedMs > CHANGE_OVER_MS) {
    return { heading: "The session has not come back", reason: "It was ended in the terminal, or has failed: look there." };
  }
  if (ended && settings.run.desk) return { heading: ended.next ? `Starting the ${ended.next}` : "The session has ended", reason: "" };
  const isOver = ["arrived", "gave_up"].includes(run?.stage);
  if (!ended && !isOver) return undefined;
  const { arrived, reason } = ended?.summary ?? { arrived: run.stage === "arrived", reason: run.reason };
  return { heading: !arrived ? "The run has ended" : reason ? "Arrived, but not untouched" : "Arrived", reason: sentence(reason) };
}

/** { armed, heading, reason, advice }. `gateIsSilent` says that its last word is too old to go by. */
export function gateOf(state, gateIsSilent) {
  const { online, gate_status, run, settings } = state, cutOff = "Stop on this page cannot reach the chair.";
  if (state.ended && settings.run.half !== "bci") return { heading: "No chair is running" };
  if (endingOf(state)) return { heading: "The run is over" };
  if (!settings) return { heading: "Connecting", advice: online === false ? cutOff : "" };
  if (!online) return { heading: "Not connected", reason: cutOff, advice: "Look at the terminal. This page keeps trying." };
  if (settings.run.desk) return { heading: "No chair is running", advice: "Stop ends a recording." };
  const starting = (run?.stage ?? "starting") === "starting";
  if (gate_status && !gateIsSilent && (!starting || gate_status.armed)) return { ...gate_status, known: true };
  if (starting) return { heading: "Starting", advice: "The first start takes a few minutes." };
  return { heading: "No word from the gate", reason: cutOff };
}
