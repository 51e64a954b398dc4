// Tactile P300. Nothing here is a stimulus: a rider can drive without looking at it, or hearing it.

import { connectSpeaker } from "../speaker.js";
import { StepView } from "../step_view.js";

const ASKED = ["back", "turn_round", "pause", "more"]; // what the second question names, in order

export default class TactileView extends StepView {
  constructor(link, root) {
    super(link, root, { tactors: link.state.view.tactor_sites });
    if (link.state.settings.run.preset !== "paper") connectSpeaker(link, "The list of places is also spoken.");
  }

  prompt(menu) {
    if (menu.phase !== "waiting_validation") return super.prompt(menu);
    const choices = ASKED.flatMap((asked) => menu.options.filter(({ action, offered }) => offered && action === asked));
    const words = choices.map(({ action, label }) => (action === "back" ? "reverse" : label.toLowerCase()));
    const question = new Intl.ListFormat("en", { type: "disjunction" }).format(words);
    return question ? `${question[0].toUpperCase()}${question.slice(1)}?` : super.prompt(menu);
  }
}
