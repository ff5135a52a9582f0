// The view ahead, from the side, on a scale that spreads out the last metres.

import { byId } from "../../lab/page/link.js";
import { group, line, paint, rect, shape } from "./shapes.js";

/** @import { Attributes, Shape } from "./shapes.js" */
/** @import { Item, ViewAhead } from "./train.js" */

const [COUPLER_X, FAR_X, EDGE_X, RAIL_Y] = [170, 1200, 1260, 112];
const FAR_M = 500;
/** Up to about here the scale is linear. */
const NEAR_M = 4;
const MARKS_M = [0, 1, 2, 5, 10, 20, 50, 100, 200, 500];
const [STEEL, OURS, THEIRS, GLASS] = ["var(--quiet)", "var(--accent)", "var(--caution)", "var(--page)"];

/** @param {number} metres */
function xOf(metres) {
  const share = Math.log1p(Math.min(Math.max(metres, 0), FAR_M) / NEAR_M) / Math.log1p(FAR_M / NEAR_M);
  return COUPLER_X + (FAR_X - COUPLER_X) * share;
}

/** @type {(words: string, x: number, y: number, more?: Attributes) => Shape} */
const text = (words, x, y, more = {}) => shape("text", { x, y, "text-anchor": "middle", ...more }, words);

/** @param {number} metres */
const distance = (metres) => `${metres.toFixed(metres < 20 ? 1 : 0)} m`;

/**
 * The end of a unit, with its coupler at the origin and its body to the right.
 * @param {string} fill
 */
function unit(fill) {
  return group(
    {},
    shape("path", { d: "M6 -8V-26L24 -50H170V-8z", fill }),
    shape("path", { d: "M14 -29L26 -45H44V-29zM56 -43H96V-29H56zM108 -43H148V-29H108z", fill: GLASS }),
    line("M0 -14H8M1 -19V-9", "var(--text)", 3),
    ...[36, 58].map((cx) => shape("circle", { cx, cy: -6, r: 6, fill: STEEL })),
  );
}

/**
 * What each kind of thing is called, the height of its caption, and its picture, standing on the origin.
 * @type {Record<string, {noun: string, captionY: number, picture: Shape}>}
 */
const KINDS = {
  KIND_MARKER_BOARD: {
    noun: "Board",
    captionY: -94,
    picture: group(
      {},
      line("M0 0V-68", STEEL, 2),
      rect([-11, -89, 22, 22], "#1b4fc4", { stroke: "#fff" }),
      shape("path", { d: "M-9 -87L9 -78L-9 -69z", fill: THEIRS }),
    ),
  },
  KIND_VEHICLE: { noun: "Unit", captionY: -56, picture: unit(THEIRS) },
  KIND_BUFFER_STOP: {
    noun: "Buffer stop",
    captionY: -56,
    picture: line("M0 -14H8M8 0V-26L26 0", "var(--alarm)", 4),
  },
  KIND_PLATFORM_START: { noun: "Platform", captionY: -38, picture: line("M0 0V-34", STEEL) },
  KIND_PLATFORM_END: { noun: "End of platform", captionY: -74, picture: line("M0 0V-70", STEEL) },
  KIND_POINTS: { noun: "Points", captionY: -20, picture: line("M0 0L26 -12", STEEL, 3) },
};

/** @param {boolean} proceed */
function signal(proceed) {
  const lamp = shape("circle", { cy: proceed ? -83 : -71, r: 6, fill: proceed ? "#2ecc40" : "#ff3b30" });
  const picture = group(
    {},
    line("M0 0V-64", STEEL, 2),
    rect([-9, -91, 18, 28], "#000", { stroke: STEEL }),
    lamp,
  );
  return { noun: proceed ? "Clear signal" : "Stop signal", captionY: -96, picture };
}

/** @param {Item} item */
function thing({ kind, name, distanceM, proceed }) {
  if (!(kind in KINDS)) return undefined;
  const { noun, captionY, picture } = proceed === undefined ? KINDS[kind] : signal(proceed);
  const x = xOf(distanceM);
  return group(
    {
      transform: `translate(${x} ${RAIL_Y})`,
      "data-ahead": kind.replace("KIND_", "").replaceAll("_", "-").toLowerCase(),
      "data-name": name,
      "data-distance": distanceM.toFixed(2),
    },
    picture,
    text(`${noun} ${name} · ${distance(distanceM)}`, Math.min(0, EDGE_X - 100 - x), captionY),
  );
}

/**
 * An end with no start before it belongs to the platform alongside.
 * @param {Item[]} items
 */
function platforms(items) {
  const edges = items.filter(({ kind }) => kind.startsWith("KIND_PLATFORM"));
  const xs = edges.map(({ distanceM }) => xOf(distanceM));
  if (edges[0]?.kind === "KIND_PLATFORM_END") xs.unshift(0);
  return xs.flatMap((x, index) =>
    index % 2 ? [] : rect([x, RAIL_Y - 16, (xs[index + 1] ?? EDGE_X) - x, 14], "var(--line)")
  );
}

/** @param {ViewAhead | undefined} ahead */
export function drawAhead(ahead) {
  const items = ahead?.items ?? [];
  const obstacle = items.find(({ kind }) => kind === "KIND_VEHICLE" || kind === "KIND_BUFFER_STOP");
  const reading = { "text-anchor": "start", "font-size": 18 };
  paint(byId("ahead"), [
    group({}, ...platforms(items)),
    line(
      `M0 ${RAIL_Y}H${EDGE_X}${MARKS_M.map((metres) => `M${xOf(metres)} ${RAIL_Y}v7`).join("")}`,
      STEEL,
      2,
    ),
    group({ class: "quiet" }, ...MARKS_M.map((metres) => text(`${metres} m`, xOf(metres), RAIL_Y + 21))),
    group({ transform: `translate(${COUPLER_X} ${RAIL_Y}) scale(-1 1)` }, unit(OURS)),
    group({}, ...items.map(thing)),
    text(ahead ? `${(3.6 * ahead.groundSpeedMps).toFixed(1)} km/h` : "", 10, 24, reading),
    text(obstacle ? `Gap ${distance(obstacle.distanceM)}` : "", 10, 48, { ...reading, fill: THEIRS }),
  ]);
}
