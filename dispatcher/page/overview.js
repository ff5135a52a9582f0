// The strip under the diagram: the whole network, its trains, and the part that is in view.

import { byId } from "../../lab/page/link.js";
import { setAttributes, shape } from "./dom.js";
import { bounds, locate, stretch } from "./geometry.js";

/** @import { Camera } from "./camera.js" */
/** @import { ConsoleView, Diagram } from "./messages.js" */

/**
 * @param {Diagram} diagram
 * @param {Camera} camera
 * @returns {(view: ConsoleView) => void}
 */
export function drawOverview(diagram, camera) {
  const { left, right, top, bottom } = bounds(diagram);
  const pad = { x: (right - left) / 60 + 1, y: (bottom - top) / 5 + 20 };
  const all = {
    x: left - pad.x,
    y: top - pad.y,
    width: right - left + 2 * pad.x,
    height: bottom - top + 2 * pad.y,
  };
  const [frame, trains] = [shape("rect", { id: "in-view" }), shape("path", { class: "trains" })];
  const svg = shape(
    "svg",
    { viewBox: Object.values(all).join(" "), preserveAspectRatio: "none" },
    frame,
    shape("path", { class: "network", d: diagram.tracks.map((_, id) => stretch(diagram, id)).join("") }),
    trains,
  );
  byId("overview").append(svg);
  /** @param {PointerEvent} event */
  const go = ({ buttons, clientX, clientY }) => {
    if (buttons !== 1) return;
    const { x, y, width, height } = svg.getBoundingClientRect();
    camera.goTo({
      x: all.x + all.width * (clientX - x) / width,
      y: all.y + all.height * (clientY - y) / height,
    });
  };
  svg.addEventListener("pointerdown", (event) => {
    svg.setPointerCapture(event.pointerId);
    go(event);
  });
  svg.addEventListener("pointermove", (event) => svg.hasPointerCapture(event.pointerId) && go(event));

  return (view) => {
    const { scale, window } = camera;
    const [x, y] = [Math.max(window.left / scale.x, all.x), Math.max(window.top / scale.y, all.y)];
    const width = Math.max(Math.min(window.right / scale.x, all.x + all.width) - x, 0);
    const height = Math.max(Math.min(window.bottom / scale.y, all.y + all.height) - y, 0);
    setAttributes(frame, { x, y, width, height });
    const heads = view.trains.flatMap(({ front }) => front ? [locate(diagram, front)] : []);
    setAttributes(trains, { d: heads.map(({ x, y }) => `M${Math.round(x)} ${Math.round(y)}h0`).join("") });
  };
}
