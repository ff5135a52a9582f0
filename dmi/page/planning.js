// Area D: the planning information (8.3).

import { AREAS, INK, ink, label, onScale } from "./grid.js";
import { group, line, rect, shape } from "./shapes.js";
import { symbol } from "./symbols.js";

/** @import { Gauge, PlanningArea } from "./view.js" */

/** Tables 16 and 17: each line's y, and the share of the range where it carries a number. */
const SCALE = [[283, 0], [250], [206], [182], [164], [150, 1 / 8], [107, 1 / 4], [64, 1 / 2], [21, 1]];
const THICK_LINES = [283, 150, 21];
/** The left edges of D2, D5 and D7 (6.3.1.4). */
const [D2, D5, D7] = [40, 115, 147];
/** @type {Record<string, number>} */
const COLUMN_CENTRES = { D2: 52.5, D3: 77.5, D4: 102.5 };
const [D7_WIDTH, TOP, BOTTOM] = [93, 15, 285];

/**
 * @param {PlanningArea} area
 * @param {Partial<Gauge>} gauge
 */
export function planningArea(
  { rangeM, speeds, quarters, gradients, announcements, orders },
  { indicationM, indicatedStep } = {},
) {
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
    .map((step, index) => ({
      ...step,
      rising: step.speedKmh > speeds[index].speedKmh,
      indicated: index + 1 === indicatedStep,
    }))
    .filter((step) => step.fromM <= rangeM)
    // 8.3.6.9: a decrease is drawn over an increase, and the indicated target over all.
    .sort((one, other) =>
      Number(one.indicated) - Number(other.indicated) || Number(other.rising) - Number(one.rising)
    )
    .map(({ fromM, speedKmh, rising, indicated }) =>
      speedChange(y(fromM), speedKmh, rising, indicated ? INK.YELLOW : INK.GREY)
    );
  // 8.3.4.24: the nearest is drawn last.
  const announced = orders.map(({ area, name, colour }, index) => {
    const { atM } = announcements[index];
    return atM <= rangeM && symbol(name, [COLUMN_CENTRES[area], y(atM) - 10], ink(colour), 20 / 32);
  }).reverse();
  // In the order of 8.3.2.1.
  return group(
    { id: "planning", transform: `translate(${AREAS.D[0]} 0)` },
    rect([D7, TOP, D7_WIDTH + 6, BOTTOM - TOP], INK.PASP_DARK),
    group({}, ...profile),
    group({}, ...SCALE.map(([at, share]) => scaleLine(at, share === undefined ? "" : share * rangeM))),
    indicationM !== undefined && indicationM <= rangeM &&
      rect([D7, y(indicationM) - 2, D7_WIDTH, 2], INK.YELLOW),
    group({}, ...announced),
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
    line(`M${D5 + 0.5} ${bottom}V${top + 0.5}h17.5`, downhill ? INK.GREY : INK.WHITE),
    line(`M${D5} ${bottom - 0.5}h18`, INK.BLACK),
    length >= 24 && group({}, label(sign, D5 + 9, top + 7, style), label(sign, D5 + 9, bottom - 7, style)),
    length >= (sign ? 40 : 14) && label(Math.round(Math.abs(permille)), D5 + 9, top + length / 2, style),
  );
}

/**
 * 8.3.6.
 * @param {number} y
 * @param {number} kmh
 * @param {boolean} rising
 * @param {string} fill
 */
function speedChange(y, kmh, rising, fill) {
  const arrow = rising ? "M5 -13l5 9H0z" : "M5 11l5 -9H0z";
  return group(
    { transform: `translate(${D7} ${y})` },
    shape("path", { d: `M-10 -2H10V0H-10z${arrow}`, fill }),
    label(Math.round(kmh), 11, rising ? -5 : 5, { height: 10, fill }),
  );
}
