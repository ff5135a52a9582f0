// Finds a train, station, board, set of points, level crossing, section or route by its name.

import { byId, element } from "../../lab/page/link.js";
import { setAttributes } from "./dom.js";
import { stationsOf } from "./names.js";
import { named, unitsOf } from "./places.js";

/** @import { Controls } from "./controls.js" */
/** @import { ConsoleView, Diagram } from "./messages.js" */
/** @import { Subject } from "./places.js" */

/** @typedef {Subject & {aliases?: string[]}} Entry a train also goes by its number, and a section by its tracks */

const MOST_SHOWN = 9;

/**
 * Whole names first, then those that begin with the text, then those that hold it.
 * @param {Entry[]} entries
 * @param {string} text in lower case
 */
function matches(entries, text) {
  /** @type {((name: string) => boolean)[]} */
  const tests = [(name) => name === text, (name) => name.startsWith(text), (name) => name.includes(text)];
  const found = tests.flatMap((test) =>
    entries.filter(({ name, aliases = [] }) => [name, ...aliases].some((it) => test(it.toLowerCase())))
  );
  return [...new Set(found)].slice(0, MOST_SHOWN);
}

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawFind(diagram, controls) {
  const [input, list] = [/** @type {HTMLInputElement} */ (byId("find")), byId("found")];
  const tracksIn = Map.groupBy(diagram.tracks, (track) => track.section);
  /** @type {(kind: Subject["kind"], rows: {name: string}[]) => Entry[]} */
  const all = (kind, rows) => rows.map(({ name }) => ({ kind, name }));
  const fixed = [
    ...all("station", stationsOf(diagram).map((name) => ({ name }))),
    ...all("board", diagram.boards),
    ...all("points", diagram.points),
    ...all("crossing", diagram.levelCrossings),
    ...all("section", diagram.sections).map((it) => ({
      ...it,
      aliases: tracksIn.get(it.name)?.map((track) => track.name),
    })),
    ...all("route", diagram.routes),
  ];
  /** @type {Entry[]} */
  let trains = [];
  /** @type {Entry[]} */
  let found = [];
  let current = 0;

  /** @param {Entry} entry */
  const take = ({ kind, name }) => {
    controls.show({ kind, name });
    input.value = "";
    byId("viewport").focus();
  };
  const show = () => {
    const options = found.map((entry, index) => {
      const attributes = { id: `found-${index}`, role: "option", "aria-selected": String(index === current) };
      const option = element("li", attributes, entry.name, element("small", {}, entry.kind));
      option.addEventListener("click", () => take(entry));
      return option;
    });
    list.replaceChildren(...(options.length ? options : [element("li", {}, "Nothing has that name.")]));
    list.hidden = document.activeElement !== input;
    setAttributes(input, { "aria-expanded": !list.hidden, "aria-activedescendant": `found-${current}` });
  };
  for (const kind of ["input", "focus", "blur"]) {
    input.addEventListener(kind, () => {
      [found, current] = [matches([...trains, ...fixed], input.value.trim().toLowerCase()), 0];
      show();
    });
  }
  // The field keeps the focus, and so the list stays, until the click has come.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (event.key === "Escape") input.blur();
    if (found.length === 0) return;
    if (event.key === "Enter") take(found[current]);
    if (step === undefined) return;
    event.preventDefault();
    current = (current + step) % found.length;
    show();
  });
  return (view) => {
    trains = unitsOf(view).map((name) => ({
      kind: "train",
      name,
      aliases: [(named(view.trains, name) ?? named(view.journeys, name))?.runningNumber || name],
    }));
  };
}
