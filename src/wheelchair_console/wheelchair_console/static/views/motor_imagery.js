// Motor imagery: a bar that turns through four commands. A rider can drive by its sounds alone.

import { connectSpeaker } from "../speaker.js";
import { StepView } from "../step_view.js";

const COMMANDS = 4;
const SHORTEST = 0.18;
const DIAL = `
  <svg class="dial" viewBox="-105 -105 210 210" role="img" aria-label="The turning bar">
    <circle r="100"/><circle class="threshold"/><path d="M-71-71 71 71M71-71-71 71"/>
    <text y="-80">Forward</text><text x="76">Right</text><text y="82">Back</text><text x="-78">Left</text>
    <line/>
  </svg>`;

export default class ImageryView extends StepView {
  constructor(link, root) {
    super(link, root);
    const { imagery, run } = link.state.settings;
    this.byKeyboard = run.rider === "keyboard";
    if (this.byKeyboard) return;
    connectSpeaker(link, imagery.language, "The menu is spoken, so the screen can stay off.");
    this.panel.innerHTML = DIAL;
    const dial = this.panel.firstElementChild, bar = dial.querySelector("line");
    const reach = (length) => 100 * (SHORTEST + (1 - SHORTEST) * length);
    dial.querySelector(".threshold").setAttribute("r", reach(imagery.self_paced ? 1 : imagery.threshold));
    link.on("bar", ({ option, turn, length }) => {
      const turning = option >= 0 && option < COMMANDS;
      dial.classList.toggle("turning", turning);
      bar.setAttribute("y2", -reach(length));
      bar.setAttribute("transform", `rotate(${turning ? 360 * turn - 45 : 0})`);
    });
  }

  prompt(menu) {
    if (this.byKeyboard) return super.prompt(menu);
    if (menu.phase === "resting" && menu.pending >= 0) return "To wake the chair, follow the cues";
    if (menu.phase === "resting") return "Waiting. Imagine moving your right hand to start";
    if (menu.phase === "moving" && menu.selecting) return "Moving. Imagine moving your right hand to stop";
    return menu.pending >= 0 ? `Select: ${menu.options[menu.pending].label}` : super.prompt(menu);
  }
}
