// The steps of a guided session, and the participant's models and reports.

import { element, write } from "../controls.js";
import { create, list } from "../elements.js";
import { RatingsForm } from "./ratings.js";

const FIRST_VISIT = { Signal: ["signal", "photodiode"], Calibrate: ["calibration", "top_up"], Test: ["test"], Practise: ["practice"], Drive: ["drive"], Report: ["rate"] };
const LATER_VISIT = { Signal: FIRST_VISIT.Signal, Test: ["test"], "Top up": ["top_up", "calibration"], Practise: ["practice"], Drive: ["drive"], Report: ["rate"] };
const BUTTONS = {
  photodiode: "Measure the screen",
  calibration: "Record a calibration",
  top_up: "Top up the model",
  test: "Test online",
  practice: "Practise in the simulator",
  drive: "Drive",
  stop: "Stop recording",
};

function modelRow({ name, date, verdict, test, drivable, in_use }, mayChoose, request) {
  const state = in_use ? "in use" : drivable ? "" : "cannot drive";
  const use = create("button", { id: `use-${name}`, className: "other", ariaLabel: `Use the model of ${date}`, onclick: () => request("use", [], name) }, "Use this one");
  return create("li", { className: in_use ? "in-use" : drivable ? "" : "unfit" },
    create("div", {}, create("b", {}, state ? `${date}, ${state}` : date), create("small", {}, verdict), create("small", {}, test && `Online test of ${test}.`)),
    create("div", { className: "steps" }, ...(mayChoose && drivable && !in_use ? [use] : [])));
}

export function connectGuide(link) {
  const request = (action, ratings = [], target = "") => link.send("guide", { action, ratings, target });
  const form = new RatingsForm((ratings, run) => request("rate", ratings, run));
  document.body.classList.add("desk");
  element("guide").hidden = false;

  link.on("setup_steps", (buttons) => {
    Object.assign(BUTTONS, buttons);
    FIRST_VISIT.Signal.push(...Object.keys(buttons));
  });
  link.on("guide", (guide) => {
    const { step, text, offers, progress, notes, reports, report_titles, models, returning } = guide;
    const path = Object.entries(returning ? LATER_VISIT : FIRST_VISIT).map(([name, steps]) => [name, steps.includes(step)]);
    list("path", path, ([name, here]) => create("li", { ariaCurrent: here ? "step" : "false" }, name));
    write("guide-text", text);
    Object.assign(element("guide-progress"), { hidden: progress < 0, value: Math.max(progress, 0) });
    const buttons = offers.filter((action) => action in BUTTONS).map((action) => [action, action === step]);
    list("offers", buttons, ([action, advised]) =>
      create("button", { id: `offer-${action}`, className: advised ? "" : "other", onclick: () => request(action) }, BUTTONS[action]));
    list("notes", notes, (note) => create("li", {}, note));
    form.show(guide);
    element("ratings").classList.toggle("past", !guide.runs[0]?.in_this_session);
    element("stored-models").hidden = !models.length;
    list("models", models.map((model) => [model, offers.includes("use")]), ([model, mayChoose]) => modelRow(model, mayChoose, request));
    element("stored-reports").hidden = !reports.length;
    list("reports", report_titles, (title, n) => create("li", {}, create("a", { href: `/report/${n}${location.search}`, target: "report" }, title)));
  });
}
