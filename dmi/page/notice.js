// Why the cab does not do what a newcomer would expect, and which control helps.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { adviseDeparture } from "./departure.js";
import { isDue } from "./form.js";

/** @import { Frame } from "./view.js" */

/** @typedef {[words: string, control?: string]} Advice */

const HINT_MS = 4000;
let hint = { text: "", until: 0 };

/**
 * Says something for a few seconds.
 * @param {string} text
 */
export function showHint(text) {
  hint = { text, until: performance.now() + HINT_MS };
  setText(byId("notice"), text);
}

/** @param {Frame} frame */
export function drawNotice(frame) {
  const [words, control] = advise(frame);
  setText(byId("notice"), words);
  const [before, wanted] = [document.querySelector("main .wanted"), control ? byId(control) : null];
  if (before === wanted) return;
  before?.classList.remove("wanted");
  wanted?.classList.add("wanted");
}

/**
 * @param {Frame} frame
 * @returns {Advice}
 */
function advise({ status, paused, view }) {
  const { desk, screen, lamps, pad } = view;
  if (status.walking) return ["Walking to another cab…"];
  if (document.body.classList.contains("watching")) return ["You are watching this cab."];
  if (!status.heldByPerson) return ["The simulation is driving. Press “Take over” to use the controls."];
  if (paused) return ["The railway is paused."];
  if (performance.now() < hint.until) return [hint.text];
  if (!desk) return [""];
  if (screen?.buttons.some(({ id }) => id === "acknowledge")) {
    return ["Touch the flashing frame, or press A, to acknowledge."];
  }
  if (pad?.forms.some(isDue)) {
    return ["The dispatcher dictates an instruction. Fill in its form (I) and read it back."];
  }
  if (screen?.otherDeskOpen) {
    return ["This unit's other cab has the control current. Switch it off there first."];
  }
  if (desk.etcsPowerOff) return ["ETCS is switched off.", "show-etcs-switches"];
  const isBraked = desk.lever < 0 || desk.emergencyBrake;
  if (!desk.controlCurrent) {
    return isBraked
      ? ["Switch the control current on to open this desk.", "control-current"]
      : ["Put the lever in Brake before you open this desk, or the train may roll.", "lever"];
  }
  if (desk.emergencyBrake) {
    return ["Your emergency brake is on. Press it again, or Shift+Space, to release it.", "emergency-brake"];
  }
  if (desk.uncouple) return ["Uncouple is on. Press it again once the units have parted.", "uncouple"];
  const departure = adviseDeparture(view);
  if (departure) return departure;
  if (lamps?.doorsLeft || lamps?.doorsRight) {
    return [
      "The doors are released. There is no power until you close them.",
      desk.lever > 0 ? "doors-close" : "",
    ];
  }
  if (lamps?.doorsUnlocked) return ["The doors are closing…"];
  if (!isBraked && screen?.mode === "MODE_SB") {
    return ["Put the lever in Brake. ETCS takes your data only while the train stands.", "lever"];
  }
  if (desk.lever > 0 && desk.reverser === "REVERSER_NEUTRAL") {
    return ["The direction is in neutral.", "reverser-forward"];
  }
  if (desk.etcsIsolated) return ["ETCS is isolated: nothing supervises the train."];
  return [""];
}
