// Tactile P300. Nothing here is a stimulus: a rider can drive without looking at it.

import { StepView } from "../step_view.js";

const TACTORS = { left: "left thigh", right: "right thigh", forward: "abdomen", back: "neck" };

export default class TactileView extends StepView {
  constructor(link, root) {
    super(link, root, { tactors: TACTORS });
  }

  prompt(menu) {
    return menu.phase === "waiting_validation" ? "Reverse, or rest?" : super.prompt(menu);
  }
}
