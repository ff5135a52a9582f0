// The place to enter a speed limit of the driver's own, where the cab has one.

import { byId, clockOf } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { leaveControl } from "./keys.js";

/** @import { Frame } from "./view.js" */

/**
 * @param {(input: object) => void} send takes a `CabInput`
 * @returns {(frame: Frame) => void}
 */
export function drawCabLimit(send) {
  const form = /** @type {HTMLFormElement} */ (byId("cab-limit"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = new FormData(form);
    send({ cabLimit: { speedKmh: Number(values.get("speed")), aheadM: Number(values.get("ahead")) } });
    form.reset();
    leaveControl();
  });
  byId("release-limit").addEventListener("click", () => send({ cabLimit: { speedKmh: 0 } }));
  return ({ tick, view: { screen } }) => {
    const held = screen?.cabLimit;
    form.hidden = !screen?.takesCabLimit;
    byId("held-limit").hidden = !held;
    if (!held) return;
    const lasted = clockOf(Math.max(0, tick - Number(held.sinceTick))).slice(0, -2);
    setText(byId("held-limit-words"), `Your limit: ${held.speedKmh} km/h, for ${lasted}`);
  };
}
