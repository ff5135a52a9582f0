// The ATO's panel: its buttons and lamps, and the plot of restrictions, permitted, planned and actual speed.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";

/** @typedef {{aheadM: number, speedKmh: number}} SpeedPoint */

/**
 * @typedef {object} AtoStatus
 * @property {string} state
 * @property {string} hindrance
 * @property {boolean} stopControlArmed
 * @property {string[]} alarms
 * @property {number} notch
 * @property {string} nextStop
 * @property {number} [toStopM]
 * @property {number} [lateS]
 * @property {SpeedPoint[]} plan
 */

/**
 * @typedef {object} AtoPanel
 * @property {AtoStatus} [status]
 * @property {boolean} cabinAlarm
 * @property {boolean} hasEmergencyButton
 * @property {SpeedPoint[]} restrictions
 * @property {SpeedPoint[]} permitted
 * @property {SpeedPoint[]} actual
 */

const BUTTONS = {
  "ato-engage": "ATO_BUTTON_ENGAGE",
  "ato-disengage": "ATO_BUTTON_DISENGAGE",
  "ato-emergency": "ATO_BUTTON_EMERGENCY_STATION_STOP",
};
/** @type {Record<string, string>} */
const WORDS = {
  STATE_OFF: "Off",
  STATE_INTERSTATION: "Interstation",
  STATE_STOP_CONTROL: "Stop control",
  STATE_FAULT: "Fault",
  STATE_LOCKED_OUT: "Locked out",
  HINDRANCE_NONE: "Ready",
  HINDRANCE_NO_FULL_SUPERVISION: "Needs Full Supervision",
  HINDRANCE_NO_JOURNEY: "Knows no stop ahead",
  HINDRANCE_DIRECTION: "Needs Forward in the leading cab",
  HINDRANCE_DOORS: "Needs the doors closed",
  HINDRANCE_BRAKE: "Needs the brake released",
  HINDRANCE_LEVER: "Needs the lever at Coast",
  ALARM_EVC_SILENT: "No link to ETCS: drive by hand",
  ALARM_LIMITS_NOT_RECEIVED: "Limits not received: drive by hand",
  ALARM_PLAN_ABOVE_LIMITS: "Plan above the limits: drive by hand",
  ALARM_OVERRIDE_BLOCKED: "Override is blocked: drive by hand",
  ALARM_ATO_SILENT: "ATO does not answer: drive by hand",
  ALARM_STOP_CONTROL_NOT_ARMED: "Stop control is not armed: stop by hand",
  ALARM_BRAKES_WORN: "Brakes are worn: tell maintenance",
};
/** The plot shows the least of these that holds the plan, and half as much behind the train. */
const RANGES_M = [500, 1000, 2000, 4000, 8000];
const RANGE_WITHOUT_PLAN_M = 2000;
const SPEED_STEP_KMH = 50;
/** As the plot's `viewBox` has them. */
const [BEHIND, AHEAD, HEIGHT] = [100, 200, 100];

/** @param {(input: object) => void} send takes a `CabInput` */
export function listenToAto(send) {
  for (const [id, ato] of Object.entries(BUTTONS)) byId(id).addEventListener("click", () => send({ ato }));
}

/**
 * @param {AtoPanel | undefined} panel
 * @param {boolean} usable
 */
export function drawAto(panel, usable) {
  const status = panel?.status;
  byId("ato").hidden = !panel || !(status || panel.cabinAlarm);
  if (!panel) return;
  const state = status?.state ?? "";
  byId("ato").dataset.state = state;
  byId("ato-buttons").toggleAttribute("disabled", !usable);
  byId("ato-engage").ariaPressed = String(state === "STATE_INTERSTATION" || state === "STATE_STOP_CONTROL");
  byId("ato-emergency").hidden = !panel.hasEmergencyButton;
  byId("lamp-stop-control").classList.toggle("lit", Boolean(status?.stopControlArmed));
  setText(byId("ato-state"), status ? `ATO: ${WORDS[state]}` : "No ATO");
  setText(byId("ato-progress"), status ? progress(status) : "");
  const alarms = (status?.alarms ?? []).map((alarm) => WORDS[alarm]);
  if (panel.cabinAlarm) alarms.unshift("Cabin emergency: stop at the next platform");
  setText(byId("ato-alarms"), alarms.join(". "));
  plot(panel);
}

/** @param {AtoStatus} status */
function progress({ state, hindrance, notch, nextStop, toStopM, lateS = 0 }) {
  if (toStopM === undefined) return state === "STATE_OFF" ? WORDS[hindrance] : "";
  const effort = notch > 0 ? `P${notch}` : notch < 0 ? `B${-notch}` : "Coast";
  const time = Math.abs(lateS) < 3
    ? "on time"
    : `${Math.round(Math.abs(lateS))} s ${lateS > 0 ? "late" : "early"}`;
  return `${effort} · ${nextStop} in ${toStopM.toFixed(toStopM < 10 ? 1 : 0)} m · ${time}`;
}

/** @param {AtoPanel} panel */
function plot({ status, restrictions, permitted, actual }) {
  const planned = status?.plan ?? [];
  const reach = planned.at(-1)?.aheadM ?? RANGE_WITHOUT_PLAN_M;
  const range = RANGES_M.find((range) => range >= reach) ?? Math.max(...RANGES_M);
  const curves = { restrictions, permitted, planned, actual };
  const shown = Object.values(curves).flat().filter(({ aheadM }) => -range / 2 <= aheadM && aheadM <= range);
  const top = SPEED_STEP_KMH *
    (1 + Math.floor(Math.max(0, ...shown.map((it) => it.speedKmh)) / SPEED_STEP_KMH));
  for (const [name, points] of Object.entries(curves)) {
    const corners = points.map(({ aheadM, speedKmh }) =>
      `${(BEHIND + AHEAD * aheadM / range).toFixed(1)},${(HEIGHT * (1 - speedKmh / top)).toFixed(1)}`
    );
    byId(`curve-${name}`).setAttribute("points", corners.join(" "));
  }
  setText(byId("ato-scale"), `0–${top} km/h, ${range / 1000} km ahead`);
}
