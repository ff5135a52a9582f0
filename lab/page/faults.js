// The start page's form for injecting a fault, and its list of those in force.

import { byId, element } from "./link.js";
import { setText } from "./seat.js";

/** @typedef {{group: string, cause: string, effect: string, parameters: {name: string, takes: string}[]}} CauseHelp */

export class Faults {
  #cause = /** @type {HTMLInputElement} */ (byId("cause"));
  #shown = "";
  #send;

  /** @param {(command: object) => void} send */
  constructor(send) {
    this.#send = send;
    byId("inject").addEventListener("submit", (event) => {
      event.preventDefault();
      const seconds = /** @type {HTMLInputElement} */ (byId("for-s")).valueAsNumber;
      send({ inject: { cause: this.#cause.value, for_s: Number.isNaN(seconds) ? null : seconds } });
    });
    fetch("/faults.json").then((answer) => answer.json()).then((causes) => this.#offer(causes));
  }

  /** @param {CauseHelp[]} causes */
  #offer(causes) {
    const choice = /** @type {HTMLSelectElement} */ (byId("causes"));
    for (const label of new Set(causes.map(({ group }) => group))) {
      const options = causes.filter(({ group }) => group === label).map(({ cause }) =>
        element("option", {}, cause)
      );
      choice.append(element("optgroup", { label }, ...options));
    }
    choice.addEventListener("change", () => {
      const chosen = causes.find(({ cause }) => cause === choice.value);
      if (!chosen) return;
      const parameters = new Set(chosen.parameters.map(({ name, takes }) => `{${name}}: ${takes}`));
      setText(byId("effect"), [chosen.effect, ...parameters].join(". ") + ".");
      this.#cause.value = chosen.cause;
      this.#cause.focus();
      this.#cause.setSelectionRange(chosen.cause.indexOf("{"), chosen.cause.indexOf("}") + 1);
    });
  }

  /**
   * @param {[number, string][]} faults each with its id
   * @param {string} refusal
   */
  draw(faults, refusal) {
    setText(byId("refusal"), refusal);
    if (JSON.stringify(faults) === this.#shown) return;
    this.#shown = JSON.stringify(faults);
    byId("faults").replaceChildren(...faults.map(([id, cause]) => {
      const end = element("button", { type: "button" }, "End");
      end.addEventListener("click", () => this.#send({ end: id }));
      return element("li", {}, element("span", {}, cause), end);
    }));
  }
}
