// The panel about what is chosen: its state, its commands and its forms.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { keyedList, setAttributes } from "./dom.js";
import { sheetOf } from "./subjects.js";
import { buttons } from "./table.js";

/** @import { Controls } from "./controls.js" */
/** @import { ConsoleView, Diagram } from "./messages.js" */

const NOTHING = {
  title: "Nothing is chosen",
  facts: ["Choose a train, a board, points or a track on the diagram to see what can be done with it."],
  actions: [],
};

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView, tick: number) => void}
 */
export function drawInspector(diagram, controls) {
  const showActions = buttons(byId("actions"), controls);
  const showFacts = keyedList(
    byId("facts"),
    ([index]) => String(index),
    (/** @type {[number, string]} */ _) => {
      const node = element("li");
      return { node, show: ([, fact]) => setText(node, fact.charAt(0).toUpperCase() + fact.slice(1)) };
    },
  );
  return (view, tick) => {
    const subject = controls.chosen.at(0);
    const { title, facts, actions } = subject ? sheetOf({ diagram, view, tick, controls }, subject) : NOTHING;
    setAttributes(byId("inspector"), { "data-kind": subject?.kind ?? "nothing" });
    setText(byId("chosen"), title);
    showFacts([...facts.entries()]);
    showActions(actions);
  };
}
