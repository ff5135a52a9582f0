// The size at which the diagram is shown.

import { byId } from "../../lab/page/link.js";
import { setAttributes } from "./dom.js";
import { bounds } from "./geometry.js";

/** @import { Diagram } from "./messages.js" */

/** Room for boards, and for two trains' labels above each other. */
const MARGIN = { x: 30, y: 142 };
/** A network that would be smaller than this scrolls, until the dispatcher asks for all of it. */
const LEGIBLE = 0.75;
const LARGEST_FIT = 1.6;
const STEP = 1.25;

/**
 * Puts the drawing into `#viewport`, and works the zoom buttons.
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 */
export function mount(svg, diagram) {
  const { left, right, top, bottom } = bounds(diagram);
  const [width, height] = [right - left + 2 * MARGIN.x, bottom - top + 2 * MARGIN.y];
  setAttributes(svg, { viewBox: `${left - MARGIN.x} ${top - MARGIN.y} ${width} ${height}` });
  const viewport = byId("viewport");
  viewport.append(svg);

  const fitted = () => Math.min(viewport.offsetWidth / width, viewport.offsetHeight / height, LARGEST_FIT);
  let scale = () => Math.max(fitted(), LEGIBLE);
  const resize = () =>
    setAttributes(svg, { width: Math.floor(width * scale()), height: Math.floor(height * scale()) });
  /** @param {number} factor */
  const times = (factor) => {
    const fixed = scale() * factor;
    return () => fixed;
  };
  const choices = {
    "zoom-in": () => times(STEP),
    "zoom-out": () => times(1 / STEP),
    "zoom-fit": () => fitted,
  };
  for (const [id, choose] of Object.entries(choices)) {
    byId(id).addEventListener("click", () => {
      scale = choose();
      resize();
    });
  }
  new ResizeObserver(resize).observe(viewport, { box: "border-box" });
}
