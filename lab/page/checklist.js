// A lesson's briefing and checklist, for a seat and for the trainer.

import { element } from "./link.js";

/**
 * @typedef {object} Step
 * @property {string} seat its page's path
 * @property {string} words
 * @property {keyof typeof STANDINGS} standing
 * @property {string} clock when it was done
 * @property {string} hint
 */

/** @typedef {{title: string, briefings: string[], steps: Step[]}} Lesson */

/** Each with its sign, and the word that is shown beside it. */
const STANDINGS = {
  waiting: ["○", ""],
  due: ["▶", ""],
  overdue: ["▶", "overdue"],
  done: ["✓", ""],
  late: ["✓", "late"],
  missed: ["✗", "missed"],
};

/** @param {string} briefing in which a blank line parts the paragraphs */
export function paragraphs(briefing) {
  return briefing.split(/\n\s*\n/).map((text) => element("p", {}, text));
}

/** @param {Step[]} steps */
export function checklist(steps) {
  const items = steps.map(({ words, standing, clock, hint }) => {
    const [sign, word] = STANDINGS[standing];
    return element(
      "li",
      { "data-standing": standing },
      element("span", { role: "img", "aria-label": standing }, sign),
      element("span", {}, words, ...hint ? [element("small", { class: "hint" }, `Hint: ${hint}`)] : []),
      element("small", { class: "clock" }, `${word} ${clock}`),
    );
  });
  return element("ol", { class: "checklist" }, ...items);
}

/** @param {Step[]} steps */
export function progress(steps) {
  return `${steps.filter(({ clock }) => clock).length}/${steps.length}`;
}

/**
 * What a seat is to do now.
 * @param {Step[]} steps
 */
export function nextStep(steps) {
  const due = steps.find(({ standing }) => standing === "due" || standing === "overdue");
  if (due) return due.words;
  return steps.some(({ standing }) => standing === "waiting") ? "carry on; the next step is not due yet" : "";
}
