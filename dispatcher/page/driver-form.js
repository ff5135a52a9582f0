// The form for what is said to a driver: a message, or a European Instruction.

import { byId, element } from "../../lab/page/link.js";
import { instruct, stopTrain } from "./commands.js";
import { keyedList } from "./dom.js";
import { unitsOf } from "./places.js";

/** @import { ConsoleInput, ConsoleView, Diagram } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/** @typedef {[fields: string, make: (values: Record<string, string>) => ConsoleInput]} Choice a field with `?` may stay empty */

/** @type {Record<string, [label: string, attributes: Record<string, string>]>} */
const FIELDS = {
  board: ["Board", { list: "known-boards" }],
  fromBoard: ["From board", { list: "known-boards" }],
  toBoard: ["To board", { list: "known-boards" }],
  crossing: ["Crossing", { list: "known-crossings" }],
  text: ["Message", { maxlength: "500" }],
  speed: ["km/h", { type: "number", min: "5", max: "600", step: "5" }],
  revokes: ["Number", { type: "number", min: "1", max: "999999" }],
  power: ["Power %", { type: "number", min: "0", max: "100" }],
};

/** @type {(kind: string, fields: string, endMission?: boolean) => Choice} */
const instruction = (kind, fields, endMission = false) => [fields, (it) =>
  instruct(it.unit, {
    kind: `KIND_${kind}`,
    fromBoard: it.board ?? it.fromBoard ?? "",
    toBoard: it.toBoard ?? "",
    speedKmh: it.speed ? Number(it.speed) : undefined,
    endMission,
    revokes: Number(it.revokes ?? 0),
    crossing: it.crossing ?? "",
    powerPercent: Number(it.power ?? 0),
  })];

/** @type {Record<string, Choice>} */
const CHOICES = {
  "Say something": ["text", ({ unit, text }) => ({ call: { unitName: unit, text } })],
  "1 Pass an end of authority": instruction("PASS_END_OF_AUTHORITY", "board? speed?"),
  "2 Proceed after a trip": instruction("PROCEED_AFTER_TRIP", "board? speed?"),
  "3 Remain at standstill": instruction("REMAIN_AT_STANDSTILL", ""),
  "3 Remain at standstill, and end the mission": instruction("REMAIN_AT_STANDSTILL", "", true),
  "4 Revoke an instruction": instruction("REVOCATION", "revokes"),
  "5 Run under restrictions": instruction("RUN_UNDER_RESTRICTIONS", "speed fromBoard? toBoard?"),
  "6 Run on sight": instruction("RUN_ON_SIGHT", "fromBoard? toBoard? speed?"),
  "7 Start in Staff Responsible": instruction("START_IN_STAFF_RESPONSIBLE", "board? speed?"),
  "8 Pass a defective crossing": instruction("PASS_DEFECTIVE_CROSSING", "crossing speed?"),
  "9 Restricted power supply": instruction("POWER_SUPPLY_RESTRICTIONS", "power fromBoard? toBoard?"),
  "Emergency stop at a board": ["board", ({ unit, board }) => stopTrain(unit, board)],
};

/** @param {string} field */
function labelled(field) {
  const name = field.replace("?", "");
  const [label, attributes] = FIELDS[name];
  const need = field.endsWith("?") ? "placeholder" : "required";
  return element("label", {}, label, element("input", { name, [need]: "optional", ...attributes }));
}

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawDriverForm(diagram, controls) {
  const form = /** @type {HTMLFormElement} */ (byId("order"));
  const menu = /** @type {HTMLSelectElement} */ (byId("order-kind"));
  const unit = /** @type {HTMLInputElement} */ (byId("order-unit"));
  /** @param {string} value */
  const option = (value) => element("option", { value }, value);
  menu.append(...Object.keys(CHOICES).map(option));
  byId("known-boards").append(...diagram.boards.map(({ name }) => option(name)));
  byId("known-crossings").append(...diagram.levelCrossings.map(({ name }) => option(name)));
  const showFields = () =>
    byId("order-fields").replaceChildren(...CHOICES[menu.value][0].split(" ").filter(Boolean).map(labelled));
  menu.addEventListener("change", showFields);
  showFields();
  const filledIn = () =>
    Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = filledIn();
    const clear = () => {
      if (JSON.stringify(filledIn()) !== JSON.stringify(values)) return;
      for (const input of byId("order-fields").querySelectorAll("input")) input.value = "";
    };
    controls.give(CHOICES[menu.value][1](values), clear);
  });
  const showUnits = keyedList(byId("known-units"), String, (name) => ({ node: option(name), show() {} }));
  return (view) => {
    showUnits(unitsOf(view));
    const subject = controls.chosen.at(0);
    if (subject?.kind === "train") unit.value = subject.name;
  };
}
