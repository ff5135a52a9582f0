// The form for the commands that are not given on the diagram, and for calls and instructions.

import { byId, element } from "../../lab/page/link.js";
import { keyedList } from "./dom.js";

/** @import { ConsoleInput, ConsoleView, Diagram } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/** @typedef {Record<string, string>} Values */
/** @typedef {[fields: string, make: (values: Values) => ConsoleInput]} Choice a field with `?` may stay empty */

/** @type {Record<string, [label: string, attributes: Record<string, string>]>} */
const FIELDS = {
  unit: ["Unit", { list: "known-units" }],
  route: ["Route", { list: "known-routes" }],
  section: ["Section", { list: "known-sections" }],
  points: ["Points", { list: "known-points" }],
  track: ["Track", { list: "known-tracks" }],
  board: ["Board", { list: "known-boards" }],
  fromBoard: ["From board", { list: "known-boards" }],
  toBoard: ["To board", { list: "known-boards" }],
  name: ["Name", {}],
  crossing: ["Crossing", {}],
  text: ["Text", { maxlength: "500" }],
  speed: ["km/h", { type: "number", min: "5", max: "600", step: "5" }],
  fromM: ["From m", { type: "number", min: "0" }],
  toM: ["To m", { type: "number", min: "0" }],
  revokes: ["Number", { type: "number", min: "1", max: "999999" }],
  power: ["Power %", { type: "number", min: "0", max: "100" }],
};

/** @param {string | undefined} text */
const number = (text) => (text ? Number(text) : undefined);

/**
 * @param {string} kind
 * @param {string} fields
 * @returns {Choice}
 */
const instruction = (kind, fields, endMission = false) => [`unit ${fields}`.trim(), (it) => ({
  call: {
    unitName: it.unit,
    instruction: {
      kind: `KIND_${kind}`,
      number: 0,
      fromBoard: it.board ?? it.fromBoard ?? "",
      toBoard: it.toBoard ?? "",
      speedKmh: number(it.speed),
      endMission,
      revokes: number(it.revokes) ?? 0,
      crossing: it.crossing ?? "",
      powerPercent: number(it.power) ?? 0,
    },
  },
})];

/** @type {Record<string, Record<string, Choice>>} */
const CHOICES = {
  "Emergency": {
    "Stop a train": ["unit", ({ unit }) => ({ emergencyStop: { name: unit, unit } })],
    "Stop a train at a board": [
      "unit board",
      ({ unit, board }) => ({ emergencyStop: { name: `${unit} at ${board}`, unit, board } }),
    ],
    "Stop all trains on a track": [
      "track",
      ({ track }) => ({ emergencyStop: { name: `track ${track}`, tracks: [track] } }),
    ],
  },
  "Trackside": {
    "Set a speed restriction": ["name speed track fromM? toM?", (it) => ({
      setRestriction: {
        name: it.name,
        speedKmh: Number(it.speed),
        stretches: [{ track: it.track, fromM: number(it.fromM), toM: number(it.toM) }],
      },
    })],
    "Block a section": ["section", (it) => ({ blockSection: { name: it.section, blocked: true } })],
    "Block points": ["points", (it) => ({ blockPoints: { name: it.points, blocked: true } })],
    "Clear a route": ["route", (it) => ({ clearRoute: it.route })],
    "Reset an axle counter": ["section", (it) => ({ resetSection: it.section })],
  },
  "To a driver": {
    "Say something": ["unit text", ({ unit, text }) => ({ call: { unitName: unit, text } })],
    "1 Pass an end of authority": instruction("PASS_END_OF_AUTHORITY", "board? speed?"),
    "2 Proceed after a trip": instruction("PROCEED_AFTER_TRIP", "board? speed?"),
    "3 Remain at standstill": instruction("REMAIN_AT_STANDSTILL", ""),
    "3 Remain at standstill, and end the mission": instruction("REMAIN_AT_STANDSTILL", "", true),
    "4 Revoke an instruction": instruction("REVOCATION", "revokes"),
    "5 Run under restrictions": instruction("RUN_UNDER_RESTRICTIONS", "speed fromBoard? toBoard?"),
    "6 Run on sight": instruction("RUN_ON_SIGHT", "fromBoard? toBoard? speed?"),
    "7 Start in Staff Responsible": instruction("START_IN_STAFF_RESPONSIBLE", "board? speed?"),
    "8 Pass a defective crossing": instruction(
      "PASS_DEFECTIVE_CROSSING",
      "crossing fromBoard? toBoard? speed?",
    ),
    "9 Restricted power supply": instruction("POWER_SUPPLY_RESTRICTIONS", "power fromBoard? toBoard?"),
  },
};

/** @param {string} kind */
function suggestions(kind) {
  const list = document.body.appendChild(element("datalist", { id: `known-${kind}` }));
  return keyedList(
    list,
    String,
    (/** @type {string} */ value) => ({ node: element("option", { value }), show() {} }),
  );
}

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawForm(diagram, controls) {
  const [form, menu] = [
    /** @type {HTMLFormElement} */ (byId("order")),
    /** @type {HTMLSelectElement} */ (byId("order-kind")),
  ];
  for (const [label, group] of Object.entries(CHOICES)) {
    menu.append(
      element("optgroup", { label }, ...Object.keys(group).map((name) => element("option", {}, name))),
    );
  }
  /** @returns {Choice} */
  const chosen = () => Object.assign({}, ...Object.values(CHOICES))[menu.value];
  const showFields = () =>
    byId("order-fields").replaceChildren(
      ...chosen()[0].split(" ").map((field) => {
        const name = field.replace("?", "");
        const [label, attributes] = FIELDS[name];
        const need = field.endsWith("?") ? "placeholder" : "required";
        return element(
          "label",
          {},
          label,
          element("input", { name, autocomplete: "off", [need]: "optional", ...attributes }),
        );
      }),
    );
  menu.addEventListener("change", showFields);
  showFields();
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    controls.give(
      chosen()[1](
        Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()])),
      ),
    );
  });
  for (const kind of /** @type {const} */ (["routes", "sections", "points", "tracks", "boards"])) {
    suggestions(kind)(diagram[kind].map(({ name }) => name));
  }
  const showUnits = suggestions("units");
  return (view) => {
    const names = [...view.trains, ...view.journeys].map(({ name }) => name);
    showUnits([...new Set([...names, ...view.calls.map((call) => call.unitName)])].sort());
  };
}
