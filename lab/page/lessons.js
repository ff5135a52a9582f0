// The list from which the trainer chooses a lesson.

import { paragraphs } from "./checklist.js";
import { actionButton, byId, element, fetchJson } from "./link.js";

/** @typedef {{name: string, title: string, subject: string, briefing: string, error: string}} Entry */

/** @param {import("./overview.js").Send} send */
export function offerLessons(send) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("lessons"));
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  /** @type {Entry[]} */
  let entries = [];

  /** @param {Entry} entry */
  const row = ({ name, title, briefing, error }) => {
    const choose = actionButton("Choose", () => {
      send({ choose: name });
      dialog.close();
    }, { "data-lesson": name, ...error && { disabled: "" } });
    const about = error ? [element("pre", {}, error)] : [...paragraphs(briefing), element("code", {}, name)];
    return element(
      "li",
      {},
      element("details", error ? { open: "" } : {}, element("summary", {}, title), ...about),
      choose,
    );
  };
  const draw = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = entries.filter((entry) =>
      words.every((word) => Object.values(entry).join(" ").toLowerCase().includes(word))
    );
    const groups = [...new Set(found.map(({ subject }) => subject))].flatMap((subject) => [
      element("h2", {}, subject),
      element("ul", {}, ...found.filter((entry) => entry.subject === subject).map(row)),
    ]);
    byId("catalogue").replaceChildren(
      ...groups.length ? groups : [element("p", {}, "No lesson has those words.")],
    );
  };

  search.addEventListener("input", draw);
  search.form?.addEventListener("submit", (event) => event.preventDefault());
  byId("close-lessons").addEventListener("click", () => dialog.close());
  byId("choose").addEventListener("click", async () => {
    byId("catalogue").replaceChildren(element("p", {}, "Reading the lessons…"));
    dialog.showModal();
    try {
      entries = await fetchJson("/lessons.json");
      draw();
    } catch (error) {
      byId("catalogue").replaceChildren(element("p", {}, `The lessons could not be read (${error}).`));
    }
  });
}
