// The desk: switches, lever, doors, lamps and change of cab.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { keepButtons, keyOf } from "./button-list.js";

/** @import { Switch } from "./train.js" */
/** @import { Frame } from "./view.js" */

/** @type {Record<string, Switch>} */
const SWITCHES = {
  "control-current": "controlCurrent",
  "emergency-brake": "emergencyBrake",
  "uncouple": "uncouple",
  "etcs-power-off": "etcsPowerOff",
  "etcs-isolated": "etcsIsolated",
  "passive-shunting": "passiveShunting",
  "non-leading": "nonLeading",
};
const DIRECTIONS = {
  "reverser-backward": "REVERSER_BACKWARD",
  "reverser-neutral": "REVERSER_NEUTRAL",
  "reverser-forward": "REVERSER_FORWARD",
};
const DOORS = { "doors-left": "DOORS_LEFT", "doors-close": "DOORS_CLOSED", "doors-right": "DOORS_RIGHT" };
const NUDGES = { "more-power": 0.01, "more-brake": -0.01 };
/** For this long the lever stays where a person put it, while the frames catch up. */
const CATCH_UP_MS = 700;
const WALK = "data-walk";

/** @param {{unitName: string, cab: string}} place */
const cabName = ({ unitName, cab }) => `${unitName} ${cab.replace("CAB_", "")}`;

export class DeskControls {
  #lever = /** @type {HTMLInputElement} */ (byId("lever"));
  #leverMovedAt = -Infinity;
  /** @type {Frame["status"]["reachable"]} */
  #reachable = [];
  /** @type {Frame["view"]} */
  #view = {};
  #send;

  /**
   * @param {(input: object) => void} send takes a `SeatInput`
   * @param {(text: string) => void} hint
   */
  constructor(send, hint) {
    this.#send = send;
    for (const [id, field] of Object.entries(SWITCHES)) {
      byId(id).addEventListener("click", () => send({ cab: { [field]: byId(id).ariaPressed !== "true" } }));
    }
    for (const [id, reverser] of Object.entries(DIRECTIONS)) {
      byId(id).addEventListener("click", () => send({ cab: { reverser } }));
    }
    for (const [id, doors] of Object.entries(DOORS)) {
      byId(id).addEventListener("click", () => {
        send({ cab: { doors } });
        if (doors !== "DOORS_CLOSED" && this.#view.ahead?.groundSpeedMps) {
          hint("The doors are released only at standstill.");
        }
      });
    }
    for (const [id, step] of Object.entries(NUDGES)) {
      byId(id).addEventListener("click", () => this.moveLever(step));
    }
    byId("connect").addEventListener("click", () => {
      for (const connect of [true, false]) send({ cab: { connect } });
    });
    byId("settings").addEventListener("click", () => send({ cab: { settings: true } }));
    this.#lever.addEventListener("input", () => this.moveLever(0));
    byId("coast").addEventListener("click", () => this.moveLever(-this.#lever.valueAsNumber));
    byId("walks").addEventListener("click", (event) => {
      const place = this.#reachable.find((place) => cabName(place) === keyOf(event, WALK));
      if (place) send({ walk: { unit: place.unit, cab: place.cab } });
    });
  }

  /**
   * It stops at coasting on its way between power and brake.
   * @param {number} step
   */
  moveLever(step) {
    const from = this.#lever.valueAsNumber;
    this.#lever.valueAsNumber = from * (from + step) < 0 ? 0 : from + step;
    this.#leverMovedAt = performance.now();
    this.#send({ cab: { lever: this.#lever.valueAsNumber } });
  }

  /** @param {boolean} emergencyBrake */
  setEmergencyBrake(emergencyBrake) {
    this.#send({ cab: { emergencyBrake } });
  }

  /**
   * @param {Frame} frame
   * @param {boolean} usable
   */
  draw({ view, status }, usable) {
    const { place, desk, lamps, screen } = this.#view = view;
    setText(byId("place"), place ? `Cab ${cabName(place)}` : "No cab");
    for (const id of ["controls", "switches", "settings"]) byId(id).toggleAttribute("disabled", !usable);
    for (const [id, field] of Object.entries(SWITCHES)) byId(id).ariaPressed = String(desk?.[field] ?? false);
    for (const [id, reverser] of Object.entries(DIRECTIONS)) {
      byId(id).ariaPressed = String(desk?.reverser === reverser);
    }

    if (performance.now() - this.#leverMovedAt > CATCH_UP_MS) this.#lever.valueAsNumber = desk?.lever ?? 0;
    const percent = Math.round(100 * this.#lever.valueAsNumber);
    setText(
      byId("lever-reading"),
      percent > 0 ? `Power ${percent}%` : percent < 0 ? `Brake ${-percent}%` : "Coasting",
    );

    /** @param {(boolean | undefined)[]} pair as seen from cab A */
    const fromHere = (...pair) => place?.cab === "CAB_B" ? pair.reverse() : pair;
    const [front, rear] = fromHere(lamps?.coupledAtA, lamps?.coupledAtB);
    const [left, right] = fromHere(lamps?.doorsLeft, lamps?.doorsRight);
    byId("doors-left").ariaPressed = String(left ?? false);
    byId("doors-right").ariaPressed = String(right ?? false);
    const otherCab = lamps?.otherCabLive || screen?.otherDeskOpen;
    for (
      const [lamp, lit] of Object.entries({
        doors: lamps && !lamps.doorsUnlocked,
        brakes: lamps?.brakesApplied,
        "other-cab": otherCab,
        front,
        rear,
        coupling: lamps?.couplingSound,
      })
    ) {
      byId(`lamp-${lamp}`).classList.toggle("lit", Boolean(lit));
    }

    byId("lamp-coupling").hidden = lamps?.couplingSound === undefined;

    this.#reachable = status.reachable.filter((other) => !place || cabName(other) !== cabName(place));
    const names = this.#reachable.map(cabName);
    keepButtons(byId("walks"), WALK, names).forEach((button, index) => setText(button, names[index]));
  }
}
