// The sky, the land, the tracks and the platforms of the view ahead.

import { endsOf, rightAt } from "./camera.js";
import { drawRoads } from "./crossings.js";

/** @import { Camera, Point } from "./camera.js" */
/** @import { Platform, Scenery, Spot } from "./train.js" */

/** In metres. */
const [HALF_GAUGE, RAIL_HEAD, RAIL_FOOT] = [0.7175, 0.07, -0.16];
const SLEEPER = { step: 0.6, width: 0.26, halfLength: 1.25, seenTo: 45 };
export const PLATFORM = { edge: 1.65, height: 0.76, width: 4.5, narrowWidth: 1.2 };
/** From this many metres a second, sleepers would flicker or seem to run backwards, so they blur. */
const BLURRING = 5;
const BANDS = 8;
const HAZE = "#cfdde6";

/**
 * @param {Camera} camera
 * @param {Scenery} scenery
 * @param {number} speed
 */
export function drawGround(camera, scenery, speed) {
  const { ownLine, otherLines, platforms } = scenery;
  const { pen, width, height, horizon } = camera;
  band(camera, 0, horizon, "#6fa3d6", HAZE);
  pen.fillStyle = "#5f7d47";
  pen.fillRect(0, horizon, width, height);

  const others = otherLines.map(({ path }) => path);
  const paths = [...others, ownLine.path];
  for (const [colour, half] of /** @type {const} */ ([["#77725f", 2.7], ["#85807a", 2]])) {
    for (const path of paths) camera.fill(colour, camera.strip(path, [-half, RAIL_FOOT], [half, RAIL_FOOT]));
  }
  for (const path of paths) drawSleepers(camera, path, Math.min(1, (BLURRING / Math.abs(speed)) ** 2));
  drawRoads(camera, scenery);
  for (const path of others) drawRails(camera, path, "#b3b0ab");
  drawRails(camera, ownLine.path, "#f2f5f7");

  const offset = (/** @type {Platform} */ { path }) =>
    Math.abs(rightAt(path, camera.coupler) - camera.axis(camera.coupler));
  for (const platform of platforms.toSorted((one, other) => offset(other) - offset(one))) {
    drawPlatform(camera, platform);
  }
  band(camera, horizon - 1, horizon + 0.03 * height, HAZE, `${HAZE}00`);
}

/**
 * @param {Camera} camera
 * @param {number} top
 * @param {number} bottom
 * @param {...string} colours at the top and at the bottom
 */
function band({ pen, width }, top, bottom, ...colours) {
  const gradient = pen.createLinearGradient(0, top, 0, bottom);
  colours.forEach((colour, index) => gradient.addColorStop(index, colour));
  pen.fillStyle = gradient;
  pen.fillRect(0, top, width, bottom - top);
}

/**
 * @param {Camera} camera
 * @param {Spot[]} path
 * @param {number} sharpness from 0 to 1
 */
function drawSleepers(camera, path, sharpness) {
  const { pen, coupler } = camera;
  const { step, width, halfLength, seenTo } = SLEEPER;
  /** @type {(ends?: number[]) => Point[]} */
  const across = (ends) => camera.strip(path, [-halfLength, RAIL_FOOT], [halfLength, RAIL_FOOT], ends);
  camera.fill("#4a3f3630", across());
  const sleepers = camera.steps(step, seenTo, endsOf(path));
  // They fade with distance in a few bands, because each fill has its cost.
  for (let band = 0; band < BANDS && sharpness > 0.05; band++) {
    const inBand = sleepers.filter((along) =>
      Math.floor(BANDS * Math.max(0, along - coupler) / seenTo) === band
    );
    pen.globalAlpha = sharpness * (1 - band / BANDS);
    camera.fill("#4a3f36", ...inBand.map((along) => across([along, along + width])));
  }
  pen.globalAlpha = 1;
}

/**
 * @param {Camera} camera
 * @param {Spot[]} path
 * @param {string} shine
 */
function drawRails(camera, path, shine) {
  for (const inner of [-HALF_GAUGE - RAIL_HEAD, HALF_GAUGE]) {
    const outer = inner + RAIL_HEAD;
    camera.fill("#3b2a20", camera.strip(path, [inner - 0.04, RAIL_FOOT], [outer + 0.04, RAIL_FOOT]));
    camera.fill("#4d3628", camera.strip(path, [inner, RAIL_FOOT], [inner, 0]));
    camera.fill("#4d3628", camera.strip(path, [outer, RAIL_FOOT], [outer, 0]));
    camera.fill(shine, camera.strip(path, [inner, 0], [outer, 0]));
  }
}

/**
 * @param {Camera} camera
 * @param {Platform} platform
 */
function drawPlatform(camera, { path, onLeft, narrow }) {
  const { edge, height } = PLATFORM;
  const width = narrow ? PLATFORM.narrowWidth : PLATFORM.width;
  const right = (/** @type {number} */ fromEdge) => (onLeft ? -1 : 1) * (edge + fromEdge);
  /** @type {(from: number, to: number, ends?: number[]) => Point[]} */
  const top = (from, to, ends) => camera.strip(path, [right(from), height], [right(to), height], ends);
  for (const wall of [right(0), right(width)]) {
    camera.fill("#55565a", camera.strip(path, [wall, RAIL_FOOT], [wall, height]));
  }
  const [start, end] = endsOf(path);
  if (camera.nearest < start && start < camera.furthest) {
    const [one, other] = [0, width].map((fromEdge) => path[0].rightM + right(fromEdge));
    camera.fill("#727378", [[start, one, RAIL_FOOT], [start, one, height], [start, other, height], [
      start,
      other,
      RAIL_FOOT,
    ]]);
  }
  camera.fill("#b4b2ad", top(0, width));
  camera.fill(
    "#9d9b96",
    ...camera.steps(2, 50, [start, end]).map((along) => top(0, width, [along, along + 0.05])),
  );
  camera.fill("#ecebe6", top(0, 0.25), top(0.8, 0.9));
}
