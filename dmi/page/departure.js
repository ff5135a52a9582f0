// The lamps that a platform with platform doors lights in the cab, and what they ask of the driver.

import { byId } from "../../lab/page/link.js";

/** @import { CabView } from "./view.js" */

/** @param {CabView} view */
export function drawDeparture({ lamps }) {
  const shown = lamps?.departure;
  byId("departure").hidden = !shown;
  const lit = {
    "platform-doors": shown?.platformDoorsOpen,
    "open-doors": shown?.order === "ORDER_OPEN_DOORS",
    "close-doors": shown?.order === "ORDER_CLOSE_DOORS",
    "depart": shown?.order === "ORDER_DEPART",
    "platform-stop": shown?.emergencyStop,
    "door-pull": shown?.doorPull,
  };
  for (const [lamp, on] of Object.entries(lit)) byId(`lamp-${lamp}`).classList.toggle("lit", Boolean(on));
}

/**
 * @param {CabView} view
 * @returns {[words: string, control?: string] | undefined}
 */
export function adviseDeparture({ lamps, place }) {
  if (!lamps?.departure) return;
  const { order, onLeft, emergencyStop, doorPull } = lamps.departure;
  const side = onLeft === (place?.cab === "CAB_A") ? "left" : "right";
  const released = lamps.doorsLeft || lamps.doorsRight;
  if (order === "ORDER_OPEN_DOORS") {
    return released
      ? ["Wait for the signal to close the doors."]
      : [`Release the doors on the ${side}.`, `doors-${side}`];
  }
  if (order === "ORDER_CLOSE_DOORS" && released) return ["Close the doors.", "doors-close"];
  if (doorPull) return ["Something pulls at a door, and has applied the emergency brake."];
  if (emergencyStop) return ["The platform's emergency button holds the train."];
  if (order !== "ORDER_DEPART") return ["Wait for the permission to depart."];
}
