// A question that stays on the page until it is answered.

/** `agreed` is called on the click, which is also what a browser needs before it plays sound. */
export function ask(text, answer, agreed) {
  const note = Object.assign(document.createElement("div"), { id: "consent", role: "alert" });
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: answer });
  button.onclick = () => {
    note.remove();
    agreed();
  };
  note.append(Object.assign(document.createElement("span"), { textContent: text }), button);
  document.querySelector("header").append(note);
  return note;
}

/**
 * Asks before anything flashes, and then offers to turn it off again. `what` is such as "flashes".
 * `onChange` is told whether they are allowed. The answer lasts through a reload.
 */
export function askToFlash(warning, what, onChange) {
  const off = Object.assign(document.getElementById("flashes-off"), { textContent: `Turn ${what} off` });
  function set(allowed) {
    sessionStorage.setItem(what, allowed ? "allowed" : "");
    off.hidden = !allowed;
    if (!allowed) ask(warning, `Allow ${what}`, () => set(true));
    onChange(allowed);
  }
  off.onclick = () => set(false);
  set(sessionStorage.getItem(what) === "allowed");
}
