// The cab radio: what has been said, reports and free words.

import { byId, element } from "../../lab/page/link.js";
import { describeCall, REPORTS } from "../../lab/page/voice.js";
import { leaveControl } from "./keys.js";

/** @import { Call } from "../../lab/page/voice.js" */
/** @import { CabView } from "./view.js" */

export class CabRadio {
  #board = "";
  #shown = "";

  /** @param {(call: object) => void} send takes a `Call` */
  constructor(send) {
    const report = /** @type {HTMLSelectElement} */ (byId("report"));
    const words = /** @type {HTMLInputElement} */ (byId("words"));
    report.append(...Object.entries(REPORTS).map(([value, text]) => element("option", { value }, text)));
    new ResizeObserver(showLatest).observe(byId("calls"));
    byId("report-form").addEventListener("submit", (event) => {
      event.preventDefault();
      send({ report: report.value, board: this.#board });
      leaveControl();
    });
    report.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      report.form?.requestSubmit();
    });
    byId("text-form").addEventListener("submit", (event) => {
      event.preventDefault();
      send({ text: words.value });
      words.value = "";
      leaveControl();
    });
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

    byId("calls").replaceChildren(...calls.map(lineOf));
    showLatest();
  }
}

function showLatest() {
  byId("calls").scrollTop = byId("calls").scrollHeight;
}

/** @param {Call} call */
function lineOf(call) {
  const speaker = element("strong", {}, call.fromDriver ? "Driver: " : "Dispatcher: ");
  return element("li", { class: call.fromDriver ? "own" : "" }, speaker, describeCall(call));
}
