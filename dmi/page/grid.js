// The display's colours, areas, borders and lettering. Here and in the modules that draw the display, clauses are
// those of ERA_ERTMS_015560 3.6.0, lengths are in cells, and y starts below area Z.

import { group, line, shape } from "./shapes.js";

/** @import { Attributes, Box } from "./shapes.js" */

/**
 * Table 4.
 * @type {Record<string, string>}
 */
export const INK = {
  WHITE: "#ffffff",
  BLACK: "#000000",
  GREY: "#c3c3c3",
  MEDIUM_GREY: "#969696",
  DARK_GREY: "#555555",
  BACKGROUND: "#031122",
  SHADOW: "#081839",
  YELLOW: "#dfdf00",
  ORANGE: "#ea9100",
  RED: "#bf0002",
  PASP_DARK: "#21314a",
  PASP_LIGHT: "#294a6b",
};

/** @param {string} colour a `Colour` of cab.proto */
export function ink(colour) {
  return INK[colour.replace("COLOUR_", "")] ?? "none";
}

/**
 * 6.3.
 * @type {Record<string, Box>}
 */
export const AREAS = {
  A1: [0, 0, 54, 54],
  "A2-A3": [0, 54, 54, 221],
  A4: [0, 275, 54, 25],
  B: [54, 0, 280, 300],
  B3: [140, 256, 36, 36],
  B4: [176, 256, 36, 36],
  B5: [212, 256, 36, 36],
  B6: [62, 256, 36, 36],
  B7: [290, 256, 36, 36],
  C1: [165, 300, 58, 50],
  C2: [54, 300, 37, 50],
  "C2-C4": [54, 300, 111, 50],
  C5: [223, 300, 37, 50],
  C6: [260, 300, 37, 50],
  C7: [297, 300, 37, 50],
  C8: [0, 300, 54, 25],
  C9: [0, 325, 54, 25],
  D: [334, 0, 246, 300],
  E1: [0, 350, 54, 25],
  E2: [0, 375, 54, 25],
  E3: [0, 400, 54, 25],
  E4: [0, 425, 54, 25],
  "E5-E9": [54, 350, 234, 100],
  G11: [334, 400, 63, 50],
  G12: [397, 400, 120, 50],
  G13: [517, 400, 63, 50],
};

/** The share of a font's size that its capitals take. */
const CAPITALS = 0.72;

/** @typedef {{height?: number, fill?: string, anchor?: string, bold?: boolean, width?: number}} Lettering */

const ruler = document.createElement("canvas").getContext("2d");

/**
 * @param {string} text
 * @param {Lettering} style
 */
export function widthOf(text, { height = 12, bold = false } = {}) {
  if (!ruler) return 0;
  ruler.font = `${bold ? "bold" : ""} ${height / CAPITALS}px Helvetica, Arial, sans-serif`;
  return ruler.measureText(text).width;
}

/**
 * Text that is vertically centred on `y`.
 * @param {string | number} text
 * @param {number} x
 * @param {number} y
 * @param {Lettering} style with the capitals' height (5.1.2.2), and a width that longer text is squeezed into
 */
export function label(text, x, y, style = {}) {
  const { height = 12, fill = INK.GREY, anchor = "start", bold, width } = style;
  /** @type {Attributes} */
  const attributes = { x, y: y + height / 2, fill, "font-size": height / CAPITALS, "text-anchor": anchor };
  if (bold) attributes["font-weight"] = "bold";
  if (width && widthOf(String(text), style) > width) {
    Object.assign(attributes, { textLength: width, lengthAdjust: "spacingAndGlyphs" });
  }
  return shape("text", attributes, String(text));
}

/**
 * @param {Box} box
 * @returns {[number, number]}
 */
export function centre([x, y, width, height]) {
  return [x + width / 2, y + height / 2];
}

/**
 * 5.1.1.1.2.
 * @param {Box} box
 */
export function sunken([x, y, width, height], upper = INK.BLACK, lower = INK.SHADOW) {
  const corner = `M${x + 0.5} ${y + height - 0.5}`;
  return group(
    {},
    line(`${corner}V${y + 0.5}h${width - 1}`, upper),
    line(`${corner}h${width - 1}V${y}`, lower),
  );
}

/**
 * 5.1.1.1.3.
 * @param {Box} box
 */
export function lifted(box) {
  return group({}, sunken(box), sunken(within(box), INK.SHADOW, INK.BLACK));
}

/**
 * A border that lies within its area (5.1.1.1.4, 5.1.1.3.1).
 * @param {Box} box
 */
export function frame([x, y, width, height], colour = INK.MEDIUM_GREY, cells = 1) {
  return line(
    `M${x + cells / 2} ${y + cells / 2}h${width - cells}v${height - cells}h${cells - width}z`,
    colour,
    cells,
  );
}

/**
 * What a border of one cell leaves of an area.
 * @param {Box} box
 * @returns {Box}
 */
export function within([x, y, width, height]) {
  return [x + 1, y + 1, width - 2, height - 2];
}

/**
 * Linear up to `knee` and logarithmic from there to `top`, as both distance scales are (8.2.2.1.4, 8.3.3.3).
 * @param {number} metres
 * @param {{knee: number, top: number}} scale in metres
 * @param {[number, number, number]} cells where zero, the knee and the top lie
 */
export function onScale(metres, { knee, top }, [atZero, atKnee, atTop]) {
  if (metres <= knee) return atZero + (atKnee - atZero) * Math.max(0, metres) / knee;
  return atKnee + (atTop - atKnee) * Math.log(Math.min(metres, top) / knee) / Math.log(top / knee);
}
