// The paper form of a European Instruction: written down from the dictation, read back, and kept while in force.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { describeInstruction } from "../../lab/page/voice.js";
import { keepButtons, keyOf } from "./button-list.js";
import { leaveControl } from "./keys.js";

/** @import { Form, Instruction } from "../../lab/page/voice.js" */
/** @import { CabView } from "./view.js" */

/** @typedef {Exclude<keyof Instruction, "kind" | "number">} Field */

/** @type {Record<Field, Record<string, string>>} */
const INPUTS = {
  fromBoard: { maxlength: "80" },
  toBoard: { maxlength: "80" },
  crossing: { maxlength: "200" },
  speedKmh: { type: "number", min: "1", max: "600" },
  revokes: { type: "number", min: "1", max: "999999" },
  powerPercent: { type: "number", min: "0", max: "100" },
  endMission: { type: "checkbox" },
};
const SPEED = { speedKmh: "At no more than (km/h)" };
const BETWEEN = { fromBoard: "From board", toBoard: "Up to board" };
const PASSING = { fromBoard: "Also pass board", ...SPEED };

/**
 * Forms 1 to 9: the kind, the title, and the words before each field.
 * @type {[string, string, Partial<Record<Field, string>>][]}
 */
const FORMS = [
  ["KIND_PASS_END_OF_AUTHORITY", "Pass an end of authority", { fromBoard: "Pass board", ...SPEED }],
  ["KIND_PROCEED_AFTER_TRIP", "Proceed after a trip", PASSING],
  ["KIND_REMAIN_AT_STANDSTILL", "Remain at standstill", { endMission: "Also end the mission" }],
  ["KIND_REVOCATION", "Revocation", { revokes: "Number that is revoked" }],
  ["KIND_RUN_UNDER_RESTRICTIONS", "Run under restrictions", { ...BETWEEN, ...SPEED }],
  ["KIND_RUN_ON_SIGHT", "Run on sight", { ...BETWEEN, ...SPEED }],
  ["KIND_START_IN_STAFF_RESPONSIBLE", "Start in Staff Responsible", PASSING],
  ["KIND_PASS_DEFECTIVE_CROSSING", "Pass a defective level crossing", { crossing: "Crossing", ...SPEED }],
  ["KIND_POWER_SUPPLY_RESTRICTIONS", "Power supply restrictions", {
    powerPercent: "Power (%), or empty to lower the pantograph",
    ...BETWEEN,
  }],
];

/** @type {Record<string, [tab: string, state: string]>} */
const STATES = {
  STATE_DICTATED: ["write it down", "Fill in only what was dictated, then read it back."],
  STATE_READ_BACK: ["read back", "Read back. It does not hold until the dispatcher confirms it."],
  STATE_DICTATED_AGAIN: ["check it", "Dictated again. Check each field, then read it back again."],
  STATE_IN_FORCE: ["in force", "Confirmed: it is in force."],
};
const NUMBER = "data-form";

/** @param {Form} form */
export const isDue = ({ state }) => state === "STATE_DICTATED" || state === "STATE_DICTATED_AGAIN";

export class InstructionForms {
  #sheet = /** @type {HTMLFormElement} */ (byId("sheet"));
  /** @type {CabView} */
  #view = {};
  #usable = false;
  /** @type {number | undefined} that of the form which lies open */
  #open;
  /** @type {Map<number, Partial<Instruction>>} what has been written, by number */
  #drafts = new Map();
  #wasInForce = false;

  /** @param {(input: object) => void} send takes a `CabInput` */
  constructor(send) {
    byId("form-kinds").append(...FORMS.map(([value, title], index) => {
      const tab = element("input", { type: "radio", name: "kind", value, required: "" });
      return element("label", { title }, tab, String(index + 1));
    }));
    byId("forms").addEventListener("click", (event) => this.#take(Number(keyOf(event, NUMBER))));
    byId("form-kinds").addEventListener("change", () => this.#write(this.#read()));
    // A digit picks that form.
    byId("form-kinds").addEventListener("keydown", ({ key }) => this.#kinds()[Number(key) - 1]?.click());
    this.#sheet.addEventListener("input", () => this.#drafts.set(this.#open ?? 0, this.#read()));
    this.#sheet.addEventListener("submit", (event) => {
      event.preventDefault();
      send({ call: { instruction: this.#read() } });
      leaveControl();
    });
    byId("put-away").addEventListener("click", () => send({ putAway: this.#open }));
    byId("lay-down").addEventListener("click", () => this.layDown());
  }

  /** Opens the form that is due, or else each in turn. */
  takeNext() {
    const forms = this.#forms();
    const next = forms[forms.findIndex(({ dictation }) => dictation.number === this.#open) + 1];
    this.#take((forms.find(isDue) ?? next)?.dictation.number);
  }

  /** Says whether a form lay open. */
  layDown() {
    const wasOpen = this.#open !== undefined;
    this.#take(undefined);
    return wasOpen;
  }

  /**
   * @param {CabView} view
   * @param {boolean} usable
   */
  draw(view, usable) {
    [this.#view, this.#usable] = [view, usable];
    const forms = this.#forms();
    const numbers = forms.map(({ dictation }) => dictation.number);
    for (const number of this.#drafts.keys()) if (!numbers.includes(number)) this.#drafts.delete(number);
    keepButtons(byId("forms"), NUMBER, numbers.map(String)).forEach((button, index) => {
      setText(button, `No. ${numbers[index]}: ${STATES[forms[index].state][0]}`);
      button.classList.toggle("due", isDue(forms[index]));
    });

    const form = this.#form();
    this.#sheet.hidden = !form;
    if (!form) return void (this.#open = undefined);
    const inForce = form.state === "STATE_IN_FORCE";
    if (inForce && !this.#wasInForce) this.#write(form.dictation);
    this.#wasInForce = inForce;
    this.#sheet.dataset.state = form.state.replace("STATE_", "").replaceAll("_", "-").toLowerCase();
    setText(byId("dictation"), `Dispatcher: ${describeInstruction(form.dictation)}`);
    setText(byId("form-heading"), `No. ${form.dictation.number} · Unit ${view.place?.unitName ?? ""}`);
    setText(byId("form-state"), STATES[form.state][1]);
    byId("writing").toggleAttribute("disabled", inForce || !usable);
    byId("read-back").hidden = inForce || !usable;
    byId("put-away").hidden = !inForce || !usable;
  }

  /** The latest first. */
  #forms() {
    return this.#view.pad?.forms.toReversed() ?? [];
  }

  #form() {
    return this.#forms().find(({ dictation }) => dictation.number === this.#open);
  }

  #kinds() {
    return [...byId("form-kinds").querySelectorAll("input")];
  }

  /** @param {number | undefined} number */
  #take(number) {
    [this.#open, this.#wasInForce] = [number, false];
    this.#write(this.#drafts.get(number ?? 0) ?? this.#form()?.written ?? {});
    this.draw(this.#view, this.#usable);
    (this.#kinds().find(({ checked }) => checked) ?? this.#kinds()[0]).focus();
  }

  /** @param {Partial<Instruction>} written */
  #write(written) {
    const index = FORMS.findIndex(([kind]) => kind === written.kind);
    const [, title, fields] = FORMS[index] ?? [];
    this.#kinds().forEach((tab, place) => tab.checked = place === index);
    if (byId("form-kinds").contains(document.activeElement)) this.#kinds()[index]?.focus();
    setText(
      byId("form-title"),
      title ? `European Instruction ${index + 1}: ${title}` : "Choose the form, 1 to 9",
    );
    byId("form-fields").replaceChildren(
      ...Object.entries(fields ?? {}).map(([name, words]) => {
        const field = /** @type {Field} */ (name);
        const attributes = { name, spellcheck: "false", autocapitalize: "off", ...INPUTS[field] };
        const input = /** @type {HTMLInputElement} */ (element("input", attributes));
        if (input.type === "checkbox") input.checked = Boolean(written[field]);
        else input.value = String(written[field] || "");
        return element("label", {}, words, input);
      }),
    );
  }

  /** @returns {Partial<Instruction>} */
  #read() {
    const dictation = this.#form()?.dictation;
    const filled = [...byId("form-fields").querySelectorAll("input")].filter(({ value }) => value.trim());
    const entries = filled.map(({ name, type, value, checked }) => {
      if (type !== "text") return [name, type === "number" ? Number(value) : checked];
      // Capitals are not heard.
      const said = String(dictation?.[/** @type {Field} */ (name)]);
      return [name, said.trim().toLowerCase() === value.trim().toLowerCase() ? said : value.trim()];
    });
    const kind = this.#kinds().find(({ checked }) => checked)?.value;
    return { kind, number: this.#open, ...Object.fromEntries(entries) };
  }
}
