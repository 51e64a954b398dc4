// The steps of a guided session.

import { element, write } from "../controls.js";
import { create, list } from "../elements.js";

const PATH = {
  Signal: ["signal", "photodiode"],
  Calibrate: ["calibration", "top_up"],
  Test: ["test"],
  Practise: ["practice"],
  Drive: ["drive"],
  Report: ["rate"],
};
const BUTTONS = {
  photodiode: "Measure the screen",
  calibration: "Record a calibration",
  top_up: "Top up the model",
  test: "Test online",
  practice: "Practise in the simulator",
  drive: "Drive",
  stop: "Stop recording",
};

export function connectGuide(link, questions) {
  const request = (action, ratings = []) => link.send("guide", { action, ratings });
  document.body.classList.add("desk");
  element("guide").hidden = false;

  const answers = questions.map(() => create("select", {}, ...["–", 0, 1, 2, 3, 4].map((n) => create("option", {}, n))));
  element("ratings").append(
    ...questions.map((question, i) => create("label", {}, question, answers[i])),
    create("button", {}, "Save the ratings"),
  );
  element("ratings").onsubmit = (event) => {
    event.preventDefault();
    request("rate", answers.map(({ selectedIndex }) => selectedIndex - 1));
  };

  link.on("setup_steps", (buttons) => {
    Object.assign(BUTTONS, buttons);
    PATH.Signal.push(...Object.keys(buttons));
  });
  link.on("guide", ({ step, text, offers, progress, notes, reports }) => {
    const path = Object.entries(PATH).map(([name, steps]) => [name, steps.includes(step)]);
    list("path", path, ([name, here]) => create("li", { ariaCurrent: here ? "step" : "false" }, name));
    write("guide-text", text);
    Object.assign(element("guide-progress"), { hidden: progress < 0, value: Math.max(progress, 0) });
    const buttons = offers.filter((action) => action in BUTTONS).map((action) => [action, action === step]);
    list("offers", buttons, ([action, advised]) =>
      create("button", { id: `offer-${action}`, className: advised ? "" : "other", onclick: () => request(action) }, BUTTONS[action]));
    element("ratings").hidden = !offers.includes("rate");
    list("notes", notes, (note) => create("li", {}, note));
    list("reports", reports, (file, n) => create("li", {}, create("a", { href: `/report/${n}${location.search}`, target: "report" },
      /_calibration(_\d+)?\/[^/]+$/.test(file) ? "The calibration's report" : "The last run's report")));
  });
}
