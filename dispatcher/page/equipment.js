// The boards and points, which the dispatcher can choose.

import { setText } from "../../lab/page/seat.js";
import { pressable, setAttributes, shape } from "./dom.js";
import { facing, LETTER, locate, plateWidth } from "./geometry.js";
import { routesSet, WORDS } from "./messages.js";
import { lookOf } from "./tracks.js";

/** @import { Board, ConsoleView, Diagram, Points, PointsState, RouteState } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/** @type {Record<string, string>} */
const LIE_LETTERS = { LIE_NORMAL: "N", LIE_REVERSE: "R", LIE_UNKNOWN: "?" };

/** @type {Record<string, string>} */
const BOARD_NOTES = {
  setting: "setting",
  normal: "set",
  "on-sight": "on sight",
  shunting: "shunting",
  held: "held",
};

/**
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawEquipment(svg, diagram, controls) {
  const startOf = new Map(diagram.routes.map((route) => [route.name, route.from]));
  const points = new Map(diagram.points.map((row) => [row.name, drawPoints(svg, diagram, row, controls)]));
  // The keyboard reaches them from left to right.
  const boards = diagram.boards
    .toSorted((a, b) => locate(diagram, a.position).x - locate(diagram, b.position).x)
    .map((board) => ({ name: board.name, show: drawBoard(svg, diagram, board, controls) }));
  return (view) => {
    for (const state of view.points) points.get(state.name)?.(state);
    const ahead = routesSet(view).filter((route) => route.phase !== "PHASE_IN_USE");
    const routeFrom = new Map(ahead.map((route) => [startOf.get(route.name), route]));
    for (const { name, show } of boards) show(routeFrom.get(name));
  };
}

/**
 * A plate on the right of the trains that it stops, pointing their way.
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 * @param {Board} board
 * @param {Controls} controls
 * @returns {(route: RouteState | undefined) => void}
 */
function drawBoard(svg, diagram, board, controls) {
  const { name, position, bufferStop } = board;
  const { x, y, dx } = locate(diagram, position);
  const side = dx < 0 ? -1 : 1;
  const width = plateWidth(board);
  const note = shape("text", { class: "note", x: -side * width / 2, y: side * 43 });
  const plate = shape(
    "g",
    { "data-board": name },
    shape("rect", { class: "plate", x: side > 0 ? -width : 0, y: side * 24 - 10, width, height: 20, rx: 2 }),
    shape("path", {
      class: "arrow",
      d: bufferStop ? "M-13 19h9v10h-9z" : "M-14 17l11 7l-11 7z",
      transform: `scale(${side})`,
    }),
    shape("text", { x: -side * (width + 13) / 2, y: side * 24 }, name),
  );
  pressable(plate, () => controls.chooseBoard(name));
  const mast = shape("path", { class: "mast", d: `M0 0V${side * 24}` });
  svg.append(shape("g", { transform: `translate(${x} ${y})` }, mast, plate, note));

  return (route) => {
    const look = lookOf(route);
    const end = controls.routeTo(name) !== undefined;
    const words = [`Board ${name}`];
    if (route) words.push(`route ${route.name} ${WORDS[route.phase]}`);
    if (end) words.push("a possible end");
    setAttributes(plate, {
      class: `board ${look}${end ? " possible-end" : ""}`,
      "aria-pressed": controls.board === name,
      "aria-label": words.join(", "),
    });
    setText(note, end ? "end here" : BOARD_NOTES[look] ?? "");
  };
}

/**
 * The leg that does not lie is drawn with a gap, and both are while the points are not detected.
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 * @param {Points} points
 * @param {Controls} controls
 * @returns {(state: PointsState) => void}
 */
function drawPoints(svg, diagram, { name, normal, reverse }, controls) {
  const legs = [normal, reverse].map((leg) => locate(diagram, leg));
  const { x, y } = legs[0];
  const gaps = legs.map((leg) => shape("path", { class: "gap", d: "M13 0H27", transform: facing(leg) }));
  const lock = shape("circle", { class: "lock", cx: x, cy: y, r: 10 });
  const width = 10 + LETTER * (name.length + 2);
  const middle = { x: x + 8 * legs[0].dx, y: y + (legs[1].dy < legs[0].dy ? 26 : -26) };
  const label = shape("text", middle);
  const outline = shape("rect", {
    class: "plate",
    x: middle.x - width / 2,
    y: middle.y - 10,
    width,
    height: 20,
    rx: 10,
  });
  const plate = shape("g", { "data-points": name }, outline, label);
  pressable(plate, () => controls.choosePoints(name));
  const note = shape("text", { class: "trouble", x: middle.x, y: middle.y + Math.sign(middle.y - y) * 18 });
  svg.append(...gaps, lock, plate, note);

  return ({ lie, locked, blocked, failed }) => {
    const trouble = [blocked && "blocked", failed && "failed"].filter(Boolean).join(", ");
    setText(note, trouble);
    setAttributes(gaps[0], { visibility: lie === "LIE_NORMAL" ? "hidden" : "visible" });
    setAttributes(gaps[1], { visibility: lie === "LIE_REVERSE" ? "hidden" : "visible" });
    setAttributes(lock, { visibility: locked ? "visible" : "hidden" });
    setAttributes(plate, {
      class: lie === "LIE_UNKNOWN" || failed ? "points undetected" : "points",
      "aria-pressed": controls.points === name,
      "aria-label": `Points ${name}, ${WORDS[lie]}, ${locked ? "locked" : "free"} ${trouble}`.trim(),
    });
    setText(label, `${name} ${LIE_LETTERS[lie]}`);
  };
}
