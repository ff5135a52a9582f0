// Area D: the planning information (8.3).

import { AREAS, INK, label, onScale, sunken } from "./grid.js";
import { group, rect, shape } from "./shapes.js";
import { symbol } from "./symbols.js";

/** @import { PlanningArea } from "./view.js" */

/** Tables 16 and 17: each line's y, and the share of the range where it carries a number. */
const SCALE = [[283, 0], [250], [206], [182], [164], [150, 1 / 8], [107, 1 / 4], [64, 1 / 2], [21, 1]];
const THICK_LINES = [283, 150, 21];
/** The left edges of D2, D5 and D7 (6.3.1.4). */
const [D2, D5, D7] = [40, 115, 147];
const [D7_WIDTH, TOP, BOTTOM] = [93, 15, 285];

/**
 * @param {PlanningArea} area
 * @param {number | undefined} indicationM
 */
export function planningArea({ rangeM, speeds, quarters, gradients, announcements }, indicationM) {
  /** @param {number} metres */
  const y = (metres) =>
    metres > rangeM ? TOP : onScale(metres, { knee: rangeM / 40, top: rangeM }, [284, 250, 21]);
  const endM = speeds.at(-1)?.fromM ?? 0;
  const profile = speeds.slice(1).map((next, index) => {
    const top = y(next.fromM);
    return rect([D7, top, D7_WIDTH * quarters[index] / 4, y(speeds[index].fromM) - top], INK.PASP_LIGHT);
  });
  const slopes = gradients.map(({ fromM, permille }, index) =>
    gradient(y(gradients[index + 1]?.fromM ?? endM), y(fromM), permille)
  );
  const changes = speeds.slice(1)
    .map((step, index) => ({ ...step, rising: step.speedKmh > speeds[index].speedKmh }))
    .filter((step) => step.fromM <= rangeM)
    // 8.3.6.9: a decrease is drawn over an increase.
    .sort((one, other) => Number(other.rising) - Number(one.rising))
    .map(({ fromM, speedKmh, rising }) => speedChange(y(fromM), speedKmh, rising));
  const orders = announcements.filter(({ atM }) => atM <= rangeM)
    .map(({ atM, condition }, index) =>
      symbol(condition, [D2 + 12.5 + 25 * (index % 3), y(atM) - 10], INK.GREY, 20 / 32)
    );
  // In the order of 8.3.2.1.
  return group(
    { id: "planning", transform: `translate(${AREAS.D[0]} 0)` },
    rect([D7, TOP, D7_WIDTH + 6, BOTTOM - TOP], INK.PASP_DARK),
    group({}, ...profile),
    group({}, ...SCALE.map(([at, share]) => scaleLine(at, share === undefined ? "" : share * rangeM))),
    indicationM !== undefined && indicationM <= rangeM &&
      rect([D7, y(indicationM) - 2, D7_WIDTH, 2], INK.YELLOW),
    group({}, ...orders),
    group({}, ...slopes),
    group({}, ...changes),
  );
}

/**
 * @param {number} y
 * @param {number | string} metres
 */
function scaleLine(y, metres) {
  const thick = THICK_LINES.includes(y);
  return group(
    {},
    rect([D2, y, 200, thick ? 2 : 1], thick ? INK.MEDIUM_GREY : INK.DARK_GREY),
    label(metres, D2 - 1, y + 1, { height: 10, fill: INK.MEDIUM_GREY, anchor: "end" }),
  );
}

/**
 * 8.3.5.
 * @param {number} top
 * @param {number} bottom
 * @param {number} permille
 */
function gradient(top, bottom, permille) {
  const [length, downhill] = [bottom - top, permille < 0];
  if (length < 1) return undefined;
  const style = { height: 10, fill: downhill ? INK.WHITE : INK.BLACK, anchor: "middle" };
  const sign = downhill ? "−" : permille > 0 ? "+" : "";
  return group(
    {},
    rect([D5, top, 18, length], downhill ? INK.DARK_GREY : INK.GREY),
    sunken([D5, top, 18, length], downhill ? INK.GREY : INK.WHITE, INK.BLACK),
    length >= 24 && group({}, label(sign, D5 + 9, top + 7, style), label(sign, D5 + 9, bottom - 7, style)),
    length >= 40 && label(Math.round(Math.abs(permille)), D5 + 9, top + length / 2, style),
  );
}

/**
 * 8.3.6.
 * @param {number} y
 * @param {number} kmh
 * @param {boolean} rising
 */
function speedChange(y, kmh, rising) {
  const arrow = rising ? "M0 -13l6 9H-6z" : "M0 11l6 -9H-6z";
  return group(
    { transform: `translate(${D7} ${y})` },
    shape("path", { d: `M-10 -2H10V0H-10z${arrow}`, fill: INK.GREY }),
    label(Math.round(kmh), 11, rising ? -5 : 6, { height: 10 }),
  );
}
