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
