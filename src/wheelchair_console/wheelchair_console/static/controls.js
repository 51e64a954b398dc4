// Stop, Arm and the gate's state, as both pages have them.

const GATE_SILENCE_MS = 3000;
const REFUSAL_MS = 5000;

export const element = (id) => document.getElementById(id);

/** Screen readers repeat whatever is written, so only a change is. */
export function write(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

export const lastPart = (path) => path.split("/").at(-1);

export function describeRider({ rider, eeg, participant }) {
  if (rider === "keyboard") return "keyboard";
  if (eeg !== "rider") return participant || "amplifier";
  return rider === "synthetic" ? rider : `${lastPart(rider)}, recorded`;
}

export function connectControls(link) {
  for (const name of ["stop", "arm", "pause", "finish"]) element(name)?.addEventListener("click", () => link.send(name));
  // The space bar never presses another button. Only in a name is it a space, and Stop then says so.
  const isTyping = () => document.activeElement.matches("input[type=text]");
  for (const type of ["focusin", "focusout"]) addEventListener(type, () => write("stop-key", isTyping() ? "Escape key" : "space bar"));
  for (const type of ["keydown", "keyup"]) {
    addEventListener(type, (event) => {
      if (event.key !== "Escape" && (event.key !== " " || isTyping())) return;
      event.preventDefault();
      if (type === "keydown") link.send("stop");
    }, { capture: true });
  }

  const heardMs = {};
  function show() {
    const { online, gate, refusal, settings } = link.state;
    const atDesk = online && settings?.run.desk;
    const known = Boolean(online && gate) && performance.now() - heardMs.gate < GATE_SILENCE_MS;
    const armed = known && gate.armed;
    const [state, reason] = known
      ? [stateOf(gate), (performance.now() - heardMs.refusal < REFUSAL_MS && refusal) || gate.reason]
      : atDesk ? ["No chair is running", "Stop ends a recording."]
      : [online ? "No word from the gate" : "Not connected", "Stop on this page cannot reach the chair."];
    document.body.classList.toggle("offline", !online);
    element("gate").classList.toggle("armed", armed);
    element("arm").disabled = !known || armed;
    element("pause")?.toggleAttribute("disabled", !armed);
    write("gate-state", state);
    write("gate-reason", reason);
  }
  for (const kind of ["online", "gate", "refusal"]) {
    link.on(kind, () => {
      heardMs[kind] = performance.now();
      show();
    });
  }
  setInterval(show, 500);
}

function stateOf({ armed, latched, attendant }) {
  if (armed) return attendant ? "Armed: the attendant drives" : "Armed";
  return latched ? "Stopped" : "Not armed";
}
