// The driver's page.

import { byId } from "../../lab/page/link.js";
import { openSeat, setText } from "../../lab/page/seat.js";
import { drawAhead } from "./ahead.js";
import { DeskControls } from "./desk.js";
import { listenToKeys } from "./keys.js";
import { Panel } from "./panel.js";
import { CabRadio } from "./radio.js";

/** @import { Frame } from "./view.js" */

const HINT_MS = 4000;
let hint = { text: "", until: 0 };

const send = openSeat(draw);
const desk = new DeskControls(send);
const radio = new CabRadio((call) => send({ cab: { call } }));
const panel = new Panel((cab) => send({ cab }), (text) => {
  hint = { text, until: performance.now() + HINT_MS };
  setText(byId("notice"), text);
});
listenToKeys(desk, panel.screen);

/** @param {Frame} seen */
function draw(seen) {
  const { heldByPerson, walking } = seen.status;
  // Between cabs, the last view is of a cab that has been left.
  const frame = { ...seen, view: walking ? {} : seen.view ?? {} };
  const usable = heldByPerson && !walking;
  drawAhead(frame.view.ahead);
  panel.draw(frame, usable);
  desk.draw(frame, usable);
  radio.draw(frame.view, usable);
  setText(byId("notice"), notice(frame));
}

/**
 * Why the cab does not do what a newcomer would expect.
 * @param {Frame} frame
 */
function notice({ status, paused, view: { desk, screen } }) {
  if (status.walking) return "Walking to another cab…";
  if (!status.heldByPerson) return "The simulation is driving. Press “Take over” to use the controls.";
  if (paused) return "The railway is paused.";
  if (performance.now() < hint.until) return hint.text;
  if (!desk) return "";
  if (screen?.otherDeskOpen) {
    return "This unit's other cab has the control current. Switch it off there first.";
  }
  if (desk.etcsPowerOff) return "ETCS is switched off.";
  if (desk.etcsIsolated) return "ETCS is isolated: nothing supervises the train.";
  if (!desk.controlCurrent) return "Switch the control current on to open this desk.";
  if (desk.emergencyBrake) {
    return "Your emergency brake is on. Press it again, or Shift+Space, to release it.";
  }
  if (desk.uncouple) return "Uncouple is on. Press it again once the units have parted.";
  if (desk.lever > 0 && desk.reverser === "REVERSER_NEUTRAL") return "The direction is in neutral.";
  if (screen?.buttons.some(({ id }) => id === "acknowledge")) {
    return "Touch the flashing frame, or press A, to acknowledge.";
  }
  return "";
}
