// A label on the diagram, whose size is the same at every zoom.

import { setText } from "../../lab/page/seat.js";
import { setAttributes, shape } from "./dom.js";

/** @import { Placed } from "./arrange.js" */

const LINE_HEIGHT = 14;
const LONGEST_NAME = 24;

const ruler = new OffscreenCanvas(1, 1).getContext("2d");
if (ruler) ruler.font = '12px ui-monospace, "DejaVu Sans Mono", monospace';
/** @type {Map<string, number>} */
const widths = new Map();

/**
 * The size of a label that holds these lines.
 * @param {string[]} lines
 */
export function sizeOf(lines, padding = 8) {
  const widest = Math.max(...lines.map((line) => {
    // All digits are as wide, so counters do not fill the map.
    const pattern = line.replace(/\d/g, "0");
    if (!widths.has(pattern)) widths.set(pattern, ruler?.measureText(pattern).width ?? 0);
    return widths.get(pattern) ?? 0;
  }));
  return { x: Math.ceil(widest) + padding, y: 4 + LINE_HEIGHT * lines.length };
}

/** @param {string} name */
export function shortened(name) {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

/** A plate with text, and a line to what it is about. */
export class Label {
  #plate = shape("rect", { class: "plate", rx: 3 });
  #texts = [0, 1, 2].map(() => shape("text"));
  #drawn = "";
  leader = shape("path", { class: "leader" });
  node = shape("g", { class: "label" }, this.#plate, ...this.#texts);
  /** Which of its offsets it last had. */
  choice = 0;

  /** @param {Placed | undefined} placed */
  draw(placed) {
    const state = placed ? JSON.stringify([placed.box, placed.claim.anchor, placed.claim.lines]) : "none";
    if (state === this.#drawn) return;
    this.#drawn = state;
    for (const part of [this.node, this.leader]) setAttributes(part, { display: placed ? "inline" : "none" });
    if (!placed) return;
    const { claim: { anchor, lines, size, indent = 0 }, box } = placed;
    setAttributes(this.node, { transform: `translate(${box.left + size.x / 2} ${box.top + size.y / 2})` });
    setAttributes(this.#plate, { x: -size.x / 2, y: -size.y / 2, width: size.x, height: size.y });
    this.#texts.forEach((text, line) => {
      setText(text, lines[line] ?? "");
      setAttributes(text, { x: indent, y: LINE_HEIGHT * (line - (lines.length - 1) / 2) });
    });
    const x = Math.min(Math.max(anchor.x, box.left), box.right);
    const y = Math.min(Math.max(anchor.y, box.top), box.bottom);
    setAttributes(this.leader, { d: `M${anchor.x} ${anchor.y}L${x} ${y}` });
    this.node.style.setProperty("--half", `${size.x / 2}px`);
  }
}
