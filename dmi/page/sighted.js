// What is in sight, in words: the captions on the windscreen, which are also its text alternative.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { endsOf } from "./camera.js";

/** @import { Item } from "./train.js" */
/** @import { CabView } from "./view.js" */

/** @type {Record<string, string>} */
const NOUNS = {
  KIND_MARKER_BOARD: "Board",
  KIND_VEHICLE: "Unit",
  KIND_BUFFER_STOP: "Buffer stop",
  KIND_PLATFORM_START: "Platform",
  KIND_PLATFORM_END: "End of platform",
  KIND_POINTS: "Points",
  KIND_OBSTACLE_SIGNAL: "STOP: obstacle signal of",
  KIND_ROAD_VEHICLE: "Vehicle on",
  KIND_DEBRIS: "Debris on",
  KIND_OBSTRUCTION: "STOP: obstruction on",
  KIND_DOOR_MARK: "Mark of platform",
};
const LIES = ["to the left", "straight", "to the right"];
/** The gap to something on the track is called out from here. */
const CLOSE_M = 50;

/** @param {number} metres */
const distance = (metres) => `${metres.toFixed(metres < 20 ? 1 : 0)} m`;

/**
 * @param {Item} item
 * @param {CabView} view
 */
function describe({ kind, name, proceed }, { surroundings }) {
  if (kind === "KIND_LEVEL_CROSSING") return `Crossing ${name} ${proceed ? "closed" : "not closed"}`;
  if (proceed !== undefined) return `Signal ${name} ${proceed ? "clear" : "at stop"}`;
  const words = `${NOUNS[kind] ?? ""} ${name}`;
  const points = kind === "KIND_POINTS" &&
    surroundings?.scenery?.fixtures.find((fixture) => fixture.kind === kind && fixture.name === name);
  return points ? `${words} ${points.branch === undefined ? "moving" : LIES[points.branch + 1]}` : words;
}

/** @param {CabView} view */
function platformAlongside({ surroundings }) {
  return surroundings?.scenery?.platforms.find(({ own, path }) => {
    const [start, end] = endsOf(path);
    return own && start <= surroundings.couplerM && surroundings.couplerM <= end;
  });
}

/** @param {CabView} view */
export function listSighted(view) {
  const [list, items] = [byId("sighted"), view.ahead?.items ?? []];
  while (list.children.length > items.length) list.lastElementChild?.remove();
  items.forEach((item, index) => {
    const row = list.children[index] ?? list.appendChild(element("li", {}, element("span"), element("b")));
    const hooks = {
      "data-ahead": item.kind.replace("KIND_", "").replaceAll("_", "-").toLowerCase(),
      "data-name": item.name,
      "data-distance": item.distanceM.toFixed(2),
    };
    for (const [name, value] of Object.entries(hooks)) {
      if (row.getAttribute(name) !== value) row.setAttribute(name, value);
    }
    setText(row.children[0], describe(item, view));
    setText(row.children[1], distance(item.distanceM));
  });

  const obstacle = items.find(({ kind }) => kind === "KIND_VEHICLE" || kind === "KIND_BUFFER_STOP");
  const platform = platformAlongside(view);
  setText(byId("ground-speed"), view.ahead ? `${(3.6 * view.ahead.groundSpeedMps).toFixed(1)} km/h` : "");
  setText(byId("gap"), obstacle && obstacle.distanceM < CLOSE_M ? `Gap ${distance(obstacle.distanceM)}` : "");
  setText(
    byId("alongside"),
    platform ? `Platform ${platform.name} on the ${platform.onLeft ? "left" : "right"}` : "",
  );
}
