// The menu's options as buttons. Only a keyboard rider can press them.

const ICONS = {
  turn_left: "M9 4 4 9l5 5M4 9h9a6 6 0 0 1 6 6v5",
  turn_right: "m15 4 5 5-5 5M20 9h-9a6 6 0 0 0-6 6v5",
  validate: "m4 13 5 5L20 6",
  stop: "M8 3h8l5 5v8l-5 5H8l-5-5V8zM8 12h8",
  remove: "M6 6l12 12M18 6 6 18",
  pause: "M9 5v14M15 5v14",
  resume: "M8 5v14l11-7z",
  forward: "M12 20V4M6 10l6-6 6 6",
  back: "M12 4v16M6 14l6 6 6-6",
};
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
const SVG = "http://www.w3.org/2000/svg";

export class Options {
  /** By option id. */
  buttons = new Map();
  #menu;

  /** `parentOf` says where an option's button goes. */
  constructor(link, parentOf) {
    this.link = link;
    this.parentOf = parentOf;
    this.byKeyboard = link.state.settings.run.rider === "keyboard";
    if (this.byKeyboard) addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** `captionOf` gives the words on or under a button. */
  show(menu, captionOf = (option) => option.label) {
    this.#menu = menu;
    for (const option of menu.options) {
      const button = this.buttons.get(option.id) ?? this.#create(option);
      button.disabled = !(option.offered && menu.selecting);
      button.classList.toggle("chosen", option.id === menu.pending);
      button.ariaLabel = option.label;
      button.dataset.action = option.action;
      button.querySelector("svg").toggleAttribute("hidden", !(option.action in ICONS));
      button.querySelector("path").setAttribute("d", ICONS[option.action] ?? "");
      button.querySelector("span").textContent = captionOf(option);
    }
    const validate = menu.options.find((option) => option.action === "validate" && option.offered);
    if (this.byKeyboard && menu.pending >= 0 && validate && menu.selection !== this.focusedIn) {
      this.focusedIn = menu.selection;
      this.buttons.get(validate.id).focus();
    }
  }

  light(ids) {
    for (const [id, button] of this.buttons) button.classList.toggle("lit", ids.has(id));
  }

  #create(option) {
    const button = Object.assign(document.createElement("button"), { className: "option" });
    const icon = document.createElementNS(SVG, "svg");
    icon.setAttribute("viewBox", "0 0 24 24");
    icon.append(document.createElementNS(SVG, "path"));
    button.append(icon, document.createElement("span"));
    button.tabIndex = this.byKeyboard ? 0 : -1;
    if (this.byKeyboard) {
      button.onclick = () => this.link.send("choose", { selection: this.#menu.selection, option: option.id });
    }
    this.parentOf(option).append(button);
    this.buttons.set(option.id, button);
    return button;
  }

  /** An arrow key moves to the nearest option in its direction. */
  #onKey(event) {
    if (!(event.key in ARROWS) || !this.#menu) return;
    event.preventDefault();
    const [down, right] = ARROWS[event.key];
    const offered = this.#menu.options.filter((option) => !this.buttons.get(option.id).disabled);
    const focused = offered.find((option) => this.buttons.get(option.id) === document.activeElement);
    const from = focused ?? { row: 2, column: 2 };
    const along = (option) => (option.row - from.row) * down + (option.column - from.column) * right;
    const across = (option) => Math.abs((option.row - from.row) * right + (option.column - from.column) * down);
    const cost = (option) => Math.abs(along(option)) + 1.5 * across(option);
    const candidates = focused ? offered.filter((option) => along(option) > 0) : offered;
    const [next] = candidates.toSorted((a, b) => cost(a) - cost(b));
    if (next) this.buttons.get(next.id).focus();
  }
}
