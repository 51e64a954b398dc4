// The form for a run's ratings. It names the run and shows what is saved, which it changes only when asked to.

import { element, write } from "../controls.js";
import { create, list } from "../elements.js";

const range = ({ low, high, step }) => [...new Set([...Array.from({ length: Math.ceil((high - low) / step) }, (_, i) => low + i * step), high])];

export class RatingsForm {
  #guide;
  #answers = [];
  #shown;
  #changing = false;

  /** `save` is given one rating for each scale, null where there is none, and the run's name. */
  constructor(save) {
    for (const id of ["rated-run", "questionnaire"]) element(id).onchange = () => this.#update();
    element("change-ratings").onclick = () => {
      this.#changing = true;
      this.#update();
    };
    element("ratings").onsubmit = (event) => {
      event.preventDefault();
      const ratings = this.#answers.map((answer, i) => (answer.value === "" || +answer.value === this.#run.ratings[i] ? null : +answer.value));
      if (ratings.some((rating) => rating !== null)) save(ratings, this.#run.name);
      else write("saved-ratings", "Nothing new was chosen, so nothing has been saved.");
    };
  }

  get #run() {
    return this.#guide.runs.find(({ name }) => name === element("rated-run").value);
  }

  show(guide) {
    const { offers, runs, scales } = (this.#guide = guide), chosen = element("rated-run").value;
    element("ratings").hidden = !offers.includes("rate");
    if (!runs.length) return;
    list("rated-run", runs.map(({ name, title }) => [name, title]), ([name, title]) => new Option(title, name, false, name === chosen));
    list("questionnaire", [...new Set(scales.map(({ questionnaire }) => questionnaire))], (name) => new Option(name));
    this.#update();
  }

  #update() {
    const { scales } = this.#guide, run = this.#run, now = JSON.stringify([run.name, run.ratings]);
    if (now !== this.#shown) this.#build(run, scales);
    this.#shown = now;
    const isAsked = (i) => scales[i].questionnaire === element("questionnaire").value, isSaved = (i) => run.ratings[i] !== null;
    this.#answers.forEach((answer, i) => {
      answer.parentElement.hidden = !isAsked(i);
      answer.disabled = isSaved(i) && !this.#changing;
    });
    element("change-ratings").hidden = this.#changing || !scales.some((_, i) => isAsked(i) && isSaved(i));
    element("save-ratings").hidden = this.#answers.every((answer, i) => answer.disabled || !isAsked(i));
    const saved = scales.flatMap(({ question }, i) => (isSaved(i) ? [`${question} ${run.ratings[i]}`] : []));
    write("run-outcome", run.in_this_session ? run.outcome : `From an earlier session. ${run.outcome}`);
    write("saved-ratings", saved.length ? `Saved: ${saved.join(", ")}.` : "Nothing is saved for this run yet.");
  }

  #build(run, scales) {
    this.#changing = false;
    this.#answers = scales.map((scale, i) => {
      const values = [...new Set([...range(scale), run.ratings[i] ?? scale.low])].toSorted((a, b) => a - b);
      return create("select", { id: `rating-${i}` }, new Option("–", ""), ...values.map((value) => new Option(value, value, false, value === run.ratings[i])));
    });
    element("scales").replaceChildren(...scales.map(({ question, low, high, low_label, high_label }, i) => create("div", {},
      create("label", { htmlFor: `rating-${i}`, dir: "auto" }, question), this.#answers[i], create("small", {}, `${low}: ${low_label}. ${high}: ${high_label}.`))));
  }
}
