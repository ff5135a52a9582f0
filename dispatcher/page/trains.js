// Each train at the place that it last reported, with its authority.

import { setText } from "../../lab/page/seat.js";
import { keyedList, setAttributes, shape } from "./dom.js";
import { bounds, facing, LETTER, locate, stretch } from "./geometry.js";
import { modeOf, speedOf } from "./messages.js";

/** @import { ConsoleView, Diagram, Point, TrackPosition, Train } from "./messages.js" */

/** @typedef {{train: Train, front: TrackPosition, lines: string[], label: Point}} Placed */

const LABEL = { width: 12 + 16 * LETTER, height: 38, distance: 76 };
/** An authority is drawn this far above its track. */
const AUTHORITY_LIFT = 10;

/**
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 * @returns {(view: ConsoleView) => void}
 */
export function drawTrains(svg, diagram) {
  const layer = svg.appendChild(shape("g", {}));
  const box = bounds(diagram);
  const show = keyedList(layer, ({ train }) => train.name, (/** @type {Placed} */ _) => drawTrain(diagram));
  return (view) => {
    /** @type {Placed[]} */
    const placed = [];
    for (const train of view.trains) {
      if (!train.front) continue;
      const head = locate(diagram, train.front);
      const side = head.y > (box.top + box.bottom) / 2 ? 1 : -1;
      // Behind the head, so that the labels of trains that stand nose to nose do not meet.
      const x = head.x - Math.sign(head.dx) * (LABEL.width / 2 + 2);
      const inside = Math.min(Math.max(x, box.left + LABEL.width / 2), box.right - LABEL.width / 2);
      const label = { x: inside, y: head.y + side * LABEL.distance };
      while (placed.some((other) => overlap(other.label, label))) label.y += side * (LABEL.height + 4);
      const name = head.dx < 0 ? `◀ ${train.name}` : `${train.name} ▶`;
      const state = `${modeOf(train)} ${speedOf(train)}`;
      const lines = [train.connected ? name : `${name} no radio`, state];
      placed.push({ train, front: train.front, lines, label });
    }
    show(placed);
  };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
function overlap(a, b) {
  return Math.abs(a.x - b.x) < LABEL.width && Math.abs(a.y - b.y) < LABEL.height;
}

/** @param {Diagram} diagram */
function drawTrain(diagram) {
  const authority = shape("path", { class: "authority" });
  const end = shape("path", { class: "end-of-authority", d: "M0-6V6M-7-4L-1 0L-7 4" });
  const onSight = shape("circle", { class: "on-sight-from", r: 3.5 });
  const leader = shape("path", { class: "leader" });
  const body = shape("path", { class: "body" });
  const head = shape("path", { class: "head", d: "M0 0L-11-8V8z" });
  const texts = [-8, 9].map((y) => shape("text", { y, lengthAdjust: "spacingAndGlyphs" }));
  const { width, height } = LABEL;
  const plate = shape(
    "g",
    {},
    shape("rect", { x: -width / 2, y: -height / 2, width, height, rx: 3 }),
    ...texts,
  );
  const lifted = shape("g", { transform: `translate(0 ${-AUTHORITY_LIFT})` }, authority, end, onSight);
  const node = shape("g", {}, lifted, leader, body, head, plate);

  /** @param {Placed} placed */
  const show = ({ train, front, lines, label }) => {
    const pose = locate(diagram, front);
    const rearM = front.atM + (front.down ? train.lengthM : -train.lengthM);
    const footX = Math.min(Math.max(pose.x, label.x - width / 2), label.x + width / 2);
    setAttributes(node, { class: train.connected ? "train" : "train lost" });
    setAttributes(plate, { "data-train": train.name, transform: `translate(${label.x} ${label.y})` });
    setAttributes(head, { transform: facing(pose) });
    setAttributes(body, { d: stretch(diagram, front.track, front.atM, rearM) });
    setAttributes(leader, { d: `M${pose.x} ${pose.y}L${footX} ${label.y}` });
    setAttributes(authority, { d: authorityPath(diagram, train, front) });
    mark(diagram, end, train.endOfAuthority);
    mark(diagram, onSight, train.onSightFrom);
    texts.forEach((text, line) => {
      setText(text, lines[line]);
      // A long name is squeezed to fit its label.
      setAttributes(text, { textLength: Math.min(LETTER * lines[line].length, width - 8) });
    });
  };
  return { node, show };
}

/**
 * @param {Diagram} diagram
 * @param {SVGElement} marker
 * @param {TrackPosition | undefined} place
 */
function mark(diagram, marker, place) {
  setAttributes(
    marker,
    place ? { visibility: "visible", transform: facing(locate(diagram, place)) } : { visibility: "hidden" },
  );
}

/**
 * @param {Diagram} diagram
 * @param {Train} train
 * @param {TrackPosition} front
 */
function authorityPath(diagram, { authorityTracks, endOfAuthority: end }, front) {
  if (!end) return "";
  return authorityTracks.map((track) => {
    const [first, last] = [track === front.track, track === end.track];
    if (first && last) return stretch(diagram, track, front.atM, end.atM);
    if (first) return stretch(diagram, track, front.atM, front.down ? 0 : Infinity);
    if (last) return stretch(diagram, track, end.down ? Infinity : 0, end.atM);
    return stretch(diagram, track);
  }).join("");
}
