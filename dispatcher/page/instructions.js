// The instructions that are open or in force, each with its read-back beside what was dictated.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { describeInstruction, FORMS } from "../../lab/page/voice.js";
import { instruct } from "./commands.js";
import { keyedList, setAttributes } from "./dom.js";
import { WORDS } from "./messages.js";
import { buttons } from "./table.js";

/** @import { Instruction } from "../../lab/page/voice.js" */
/** @import { Controls } from "./controls.js" */
/** @import { ConsoleView, Issued } from "./messages.js" */
/** @import { Action } from "./table.js" */

/** @type {Record<string, (instruction: Instruction) => unknown>} the boxes of the form */
const BOXES = {
  "Form": ({ kind }) => FORMS.indexOf(kind) + 1,
  "From": (it) => it.fromBoard,
  "To": (it) => it.toBoard,
  "km/h": (it) => it.speedKmh,
  "End mission": (it) => it.endMission && "yes",
  "Revokes": (it) => it.revokes,
  "Crossing": (it) => it.crossing,
  "Power %": (it) => it.kind === FORMS.at(-1) && String(it.powerPercent),
};

/**
 * The boxes that either has filled in, with those marked that were read back differently.
 * @param {Instruction} dictated
 * @param {Instruction | undefined} heard
 */
function comparison(dictated, heard) {
  const boxes = Object.entries(BOXES).filter(([, read]) => read(dictated) || (heard && read(heard)));
  const texts = [dictated, heard].map((it) => boxes.map(([, read]) => it ? String(read(it) || "–") : "…"));
  /** @type {(title: string, cells: HTMLElement[]) => HTMLElement} */
  const row = (title, cells) => element("tr", {}, element("th", {}, title), ...cells);
  const marked = texts[1].map((text, box) =>
    heard && text !== texts[0][box] ? element("mark", {}, `≠ ${text}`) : text
  );
  return [
    row("", boxes.map(([title]) => element("th", {}, title))),
    row("Dictated", texts[0].map((text) => element("td", {}, text))),
    row("Read back", marked.map((text) => element("td", {}, text))),
  ];
}

/**
 * @param {Issued} issued
 * @returns {Action}
 */
function nextStep({ unit: unitName, instruction, state }) {
  const { number } = instruction;
  if (state === "STATE_IN_FORCE") {
    return ["Revoke", instruct(unitName, { kind: "KIND_REVOCATION", revokes: number })];
  }
  if (state === "STATE_READ_BACK_RIGHT") return ["Confirm", { call: { unitName, confirmed: number } }];
  return ["Dictate again", { call: { unitName, instruction } }];
}

/**
 * @param {Controls} controls
 * @param {Issued} first
 */
function card(controls, { instruction }) {
  const [title, actions, boxes] = ["strong", "span", "table"].map((tag) => element(tag));
  const node = element(
    "li",
    { "data-instruction": String(instruction.number) },
    element("div", {}, title, actions),
    boxes,
    describeInstruction(instruction),
  );
  const showActions = buttons(actions, controls);
  let shown = "";
  /** @param {Issued} issued */
  const show = (issued) => {
    if (shown === JSON.stringify(issued)) return;
    shown = JSON.stringify(issued);
    const { unit, instruction, state } = issued;
    // What was read back before the instruction was dictated again no longer counts.
    const readBack = state === "STATE_DICTATED" ? undefined : issued.readBack;
    setAttributes(node, { "data-state": state });
    setText(title, `${unit}: ${WORDS[state]}`);
    boxes.replaceChildren(...(state === "STATE_IN_FORCE" ? [] : comparison(instruction, readBack)));
    /** @type {Action[]} */
    const signal = state === "STATE_IN_FORCE" && instruction.kind === "KIND_RUN_UNDER_RESTRICTIONS"
      ? [["Signal it", { signalInstruction: instruction.number }]]
      : [];
    showActions([nextStep(issued), ...signal]);
  };
  return { node, show };
}

/**
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawInstructions(controls) {
  const show = keyedList(
    byId("instructions"),
    ({ instruction }) => String(instruction.number),
    (/** @type {Issued} */ issued) => card(controls, issued),
  );
  return ({ instructions }) =>
    show(
      instructions.filter(({ state }) => !["STATE_REVOKED", "STATE_CARRIED_OUT"].includes(state)).reverse(),
    );
}
