// Areas A and B: the dial with its pointer, gauge and hooks, and the distance to target.

import { AREAS, centre, INK, ink, label, onScale } from "./grid.js";
import { group, line, rect, shape } from "./shapes.js";

/** @import { Gauge, Segment } from "./view.js" */

/** Radii of B0 and B2 (6.3.1.2), and of a hook's inner end (8.2.1.4.7). */
const [DIAL, INNER, OUTER, HOOK] = [125, 128, 137, 117];
/** Figure 34, pointing up. */
const NEEDLE = "M-4.5 0V-82L-1.5 -90V-105h3V-90L4.5 -82V0z";
/** Table 12, from 0 to 1000 m. */
const DISTANCE_LINES = [185, 152, 105, 79, 59, 45, 32, 22, 13, 6, -1];
const A3_TOP = 84;

/**
 * Degrees clockwise from the top (8.2.1.1.11 to 8.2.1.1.14).
 * @param {number} kmh
 * @param {number} dialKmh
 */
function angle(kmh, dialKmh) {
  const shown = Math.min(kmh, dialKmh);
  if (dialKmh < 400) return -144 + 288 * shown / dialKmh;
  return shown <= 200 ? -144 + 0.96 * shown : 48 + 0.48 * (shown - 200);
}

/**
 * @param {number} degrees
 * @param {number} radius
 * @returns {[number, number]}
 */
function polar(degrees, radius) {
  const radians = degrees * Math.PI / 180;
  return [radius * Math.sin(radians), -radius * Math.cos(radians)];
}

/** @type {(from: number, to: number, inner: number, outer: number, colour: string) => ReturnType<typeof line>} */
function arc(from, to, inner, outer, colour) {
  const radius = (inner + outer) / 2;
  const large = Number(to - from > 180);
  return line(
    `M${polar(from, radius)}A${radius} ${radius} 0 ${large} 1 ${polar(to, radius)}`,
    colour,
    outer - inner,
  );
}

/** @type {(degrees: number, width: number, outer: number, colour: string) => ReturnType<typeof rect>} */
function hook(degrees, width, outer, colour) {
  return rect([-width, -outer, width, outer - HOOK], colour, { transform: `rotate(${degrees})` });
}

/** @type {Record<number, ReturnType<typeof dial>>} */
const dials = {};

/** @param {number} dialKmh */
function dial(dialKmh) {
  const numbers = [];
  let marks = "";
  for (let kmh = 0; kmh <= dialKmh; kmh += 10) {
    const degrees = angle(kmh, dialKmh);
    const long = kmh % (dialKmh < 400 ? 20 : 50) === 0;
    marks += `M${polar(degrees, DIAL)}L${polar(degrees, DIAL - (long ? 25 : 15))}`;
    if (long && kmh !== 250 && kmh !== 350) {
      const [x, y] = polar(degrees, 1);
      // On the 250 km/h dial, three digits at their full width would run into their neighbours.
      const width = Math.min(dialKmh === 250 ? 29 : Infinity, 12.4 * String(kmh).length);
      const across = DIAL - 28 - width / 2;
      numbers.push(
        label(kmh, x * across, y * (DIAL - 38), {
          height: 16,
          fill: INK.WHITE,
          anchor: "middle",
          bold: true,
          width,
        }),
      );
    }
  }
  return group({}, line(marks, INK.WHITE), ...numbers);
}

/**
 * 8.2.1.4 and 8.2.1.6.4.
 * @param {Gauge} gauge
 * @param {Segment} permitted
 */
function circularGauge({ dialKmh, belowTarget, overPermitted, release }, permitted) {
  /** @type {(segment: Segment, inner: number) => ReturnType<typeof arc>} */
  const band = ({ fromKmh, toKmh, colour }, inner) =>
    arc(angle(fromKmh, dialKmh), angle(Math.max(fromKmh, toKmh), dialKmh), inner, OUTER, ink(colour));
  return group(
    { id: "gauge" },
    arc(-149, -144, INNER, OUTER, INK.DARK_GREY),
    belowTarget && band(belowTarget, INNER),
    band(permitted, INNER),
    overPermitted && band(overPermitted, HOOK),
    hook(angle(permitted.toKmh, dialKmh), 6, OUTER, ink(permitted.colour)),
    release && band(release, INNER),
    // Below the release speed, the permitted speed keeps the inner three cells, and a gap of one.
    ...(release ? [Math.min(release.toKmh, permitted.toKmh)] : []).flatMap((kmh) => [
      arc(-144, angle(kmh, dialKmh), INNER, INNER + 4, INK.BACKGROUND),
      arc(-144, angle(kmh, dialKmh), INNER, INNER + 3, ink(permitted.colour)),
    ]),
  );
}

/**
 * 8.2.1.2 and 8.2.1.3.
 * @param {Gauge} gauge
 */
function pointer({ pointer, speedKmh, speedDigits, dialKmh }) {
  const fill = ink(pointer);
  const style = { height: 18, fill: fill === INK.RED ? INK.WHITE : INK.BLACK, anchor: "end", bold: true };
  return group(
    { id: "pointer", fill },
    shape("path", { d: NEEDLE, transform: `rotate(${angle(speedKmh, dialKmh)})` }),
    shape("circle", { r: 25 }),
    ...[...String(speedDigits).padStart(3)].map((digit, place) => label(digit, -7 + 14 * place, 0, style)),
  );
}

/**
 * 8.2.2.1.
 * @param {number} metres
 */
function distanceBar(metres) {
  const top = onScale(metres, { knee: 100, top: 1000 }, [186, 152, -1]);
  return group(
    { transform: `translate(0 ${A3_TOP})` },
    ...DISTANCE_LINES.map((y, hundreds) => rect(hundreds % 5 ? [16, y, 9, 1] : [12, y, 13, 2], INK.GREY)),
    rect([29, top, 10, 186 - top], INK.GREY),
  );
}

/** @type {(side: number, colour: string) => ReturnType<typeof rect>} */
const squareInA1 = (side, colour) => rect([27 - side / 2, 27 - side / 2, side, side], colour);

/** @param {Gauge} gauge */
export function speedAndDistance(gauge) {
  const { dialKmh, upToPermitted, releaseDigits, distanceDigits, timeToIndicationCells: cells } = gauge;
  return group(
    {},
    group(
      { transform: `translate(${centre(AREAS.B)})` },
      dials[dialKmh] ??= dial(dialKmh),
      upToPermitted && circularGauge(gauge, upToPermitted),
      // 8.2.1.5.
      hook(angle(gauge.targetKmh ?? 0, dialKmh), 10, OUTER, ink(gauge.targetHook)),
      hook(angle(gauge.permittedKmh ?? 0, dialKmh), 10, OUTER, ink(gauge.permittedHook)),
      pointer(gauge),
    ),
    releaseDigits !== undefined &&
      label(releaseDigits, ...centre(AREAS.B6), { height: 17, fill: INK.MEDIUM_GREY, anchor: "middle" }),
    distanceDigits !== undefined && label(distanceDigits, 44, 69, { height: 10, anchor: "end" }),
    gauge.distanceBar && distanceBar(gauge.targetDistanceM ?? 0),
    // 8.2.3.6.9.
    gauge.tunnelDistanceM !== undefined && label(gauge.tunnelDistanceM, 155, 325, { anchor: "end" }),
    cells !== undefined && group({}, squareInA1(50, INK.DARK_GREY), squareInA1(cells, INK.WHITE)),
  );
}
