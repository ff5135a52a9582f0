// The trainer's form for injecting a fault, and the list of those in force or still to come.

import { actionButton, byId, element, rebuilder } from "./link.js";
import { setText } from "./seat.js";

/** @import { FaultRow, Send } from "./overview.js" */

/** @typedef {{name: string, takes: string}} Parameter */
/** @typedef {{group: string, cause: string, effect: string, parameters: Parameter[]}} CauseHelp */

/**
 * @param {Parameter} parameter
 * @param {string[] | undefined} choices
 */
function field({ name, takes }, choices) {
  const common = { required: "", "aria-label": name, title: takes };
  if (choices) return element("select", common, ...choices.map((choice) => new Option(choice, choice)));
  const isNumber = name === "number" || name === "percent";
  const kind = isNumber ? { type: "number", min: "0", step: "any" } : { type: "text", min: "", step: "" };
  return element("input", {
    ...common,
    ...kind,
    placeholder: name,
    value: name === "messages" ? "all messages" : "",
  });
}

export class Faults {
  #choice = /** @type {HTMLSelectElement} */ (byId("causes"));
  #drawList;

  /** @param {Send} send */
  constructor(send) {
    byId("inject").addEventListener("submit", (event) => {
      event.preventDefault();
      const parts = [...byId("cause").children].map((part) =>
        "value" in part ? part.value : part.textContent
      );
      const seconds = /** @type {HTMLInputElement} */ (byId("for-s")).valueAsNumber;
      send({ inject: { cause: parts.join(""), for_s: Number.isNaN(seconds) ? null : seconds } });
    });
    this.#drawList = rebuilder(byId("faults"), (/** @type {FaultRow[]} */ faults) => {
      const rows = faults.map(({ id, cause, active, when }) => {
        const standing = active ? "In force" : when ? `To come, after: ${when}` : "To come";
        const words = element(
          "span",
          {},
          cause,
          element("small", { class: active ? "differs" : "notice" }, standing),
        );
        return element("li", {}, words, actionButton(active ? "Clear" : "Call off", () => send({ end: id })));
      });
      return rows.length ? rows : [element("li", { class: "notice" }, "None.")];
    });
  }

  /**
   * @param {CauseHelp[]} causes
   * @param {Record<string, string[]>} names what may fill each kind of gap
   */
  offer(causes, names) {
    const fitting = causes.filter(({ parameters }) =>
      parameters.every(({ name }) => names[name]?.length !== 0)
    );
    this.#choice.replaceChildren(...[...new Set(fitting.map(({ group }) => group))].map((label) => {
      const options = fitting.filter(({ group }) => group === label).map(({ cause }) =>
        new Option(cause, cause)
      );
      return element("optgroup", { label }, ...options);
    }));
    const fill = () => {
      const { cause, effect, parameters } = fitting[this.#choice.selectedIndex];
      const free = parameters.filter(({ name }) => !names[name]).map(({ name, takes }) =>
        `${name}: ${takes}`
      );
      setText(byId("effect"), [effect, ...new Set(free)].join(". ") + ".");
      byId("cause").replaceChildren(
        ...cause.split(/[{}]/).map((part, index) =>
          index % 2 ? field(parameters[(index - 1) / 2], names[part]) : element("span", {}, part)
        ),
      );
    };
    this.#choice.onchange = fill;
    fill();
  }

  /** @param {FaultRow[]} faults */
  draw(faults) {
    const active = faults.filter((fault) => fault.active).length;
    setText(byId("faults-tab"), active ? `Faults (${active})` : "Faults");
    this.#drawList(faults);
  }
}
