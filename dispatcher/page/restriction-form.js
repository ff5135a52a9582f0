// The form for a speed restriction over the chosen sections, or parts of their tracks.

import { byId, element } from "../../lab/page/link.js";
import { keyedList } from "./dom.js";
import { named } from "./places.js";

/** @import { ConsoleView, Diagram, Restriction } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawRestrictionForm(diagram, controls) {
  const form = /** @type {HTMLFormElement} */ (byId("restriction"));
  /** @type {Restriction[]} */
  let inForce = [];
  const showTracks = keyedList(byId("stretches"), String, (/** @type {number} */ id) => {
    const { name, lengthM } = diagram.tracks[id];
    const covered = element("input", { type: "checkbox", name: "track", value: String(id), checked: "" });
    const ends = Object.entries({ from: 0, to: lengthM }).map(([end, atM]) =>
      element("input", {
        type: "number",
        name: `${end}-${id}`,
        min: "0",
        max: String(lengthM),
        step: "any",
        placeholder: `${Math.round(atM)} m`,
        "aria-label": `${name} ${end}, in metres`,
      })
    );
    return {
      node: element("li", {}, element("label", {}, covered, name), ends[0], "to", ends[1]),
      show() {},
    };
  });
  // The browser can point at a wrong distance only while that is in sight.
  byId("stretches").addEventListener(
    "invalid",
    () => form.querySelector("details")?.setAttribute("open", ""),
    true,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = new FormData(form);
    /** @param {string} field */
    const number = (field) => values.get(field) ? Number(values.get(field)) : undefined;
    const stretches = values.getAll("track").map((id) => ({
      track: diagram.tracks[Number(id)].name,
      fromM: number(`from-${id}`),
      toM: number(`to-${id}`),
    }));
    let count = 1;
    while (named(inForce, `TSR ${count}`)) count++;
    const name = String(values.get("name")).trim() || `TSR ${count}`;
    controls.give({ setRestriction: { name, speedKmh: number("speed") ?? 0, stretches } });
  });
  return (view) => {
    inForce = view.orders?.restrictions ?? [];
    showTracks(controls.chosen.at(0)?.kind === "section" ? controls.chosenTracks() : []);
  };
}
