// The cab radio: what has been said, reports, free words, and reading an instruction back.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { describeCall, REPORTS } from "../../lab/page/voice.js";

/** @import { Call, Instruction } from "../../lab/page/voice.js" */
/** @import { CabView } from "./view.js" */

export class CabRadio {
  /** @type {Instruction | undefined} */
  #dictated;
  #board = "";
  #shown = "";

  /** @param {(call: object) => void} send takes a `Call` */
  constructor(send) {
    const report = /** @type {HTMLSelectElement} */ (byId("report"));
    const words = /** @type {HTMLInputElement} */ (byId("words"));
    report.append(...Object.entries(REPORTS).map(([value, text]) => element("option", { value }, text)));
    byId("report-form").addEventListener("submit", (event) => {
      event.preventDefault();
      send({ report: report.value, board: this.#board });
    });
    byId("text-form").addEventListener("submit", (event) => {
      event.preventDefault();
      send({ text: words.value });
      words.value = "";
      words.blur();
    });
    byId("read-back").addEventListener("click", () => send({ instruction: this.#dictated }));
  }

  /**
   * @param {CabView} view
   * @param {boolean} usable
   */
  draw({ calls = [], ahead }, usable) {
    byId("speech").toggleAttribute("disabled", !usable);
    this.#board = ahead?.items.find(({ kind }) => kind === "KIND_MARKER_BOARD")?.name ?? "";
    const shown = JSON.stringify(calls);
    if (shown === this.#shown) return;
    this.#shown = shown;

    this.#dictated = unconfirmed(calls);
    byId("read-back").hidden = !this.#dictated;
    setText(byId("read-back"), `Read back no. ${this.#dictated?.number}`);
    const log = byId("calls");
    log.replaceChildren(...calls.map(lineOf));
    log.scrollTop = log.scrollHeight;
  }
}

/**
 * The latest dictated instruction that is not yet in force.
 * @param {Call[]} calls
 */
function unconfirmed(calls) {
  const confirmed = new Set(calls.map((call) => call.confirmed));
  const dictated = calls.filter((call) => !call.fromDriver).map((call) => call.instruction);
  return dictated.findLast((instruction) => instruction && !confirmed.has(instruction.number));
}

/** @param {Call} call */
function lineOf(call) {
  const speaker = element("strong", {}, call.fromDriver ? "Driver: " : "Dispatcher: ");
  return element("li", { class: call.fromDriver ? "own" : "" }, speaker, describeCall(call));
}
