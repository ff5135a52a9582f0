// The boards and points on the diagram.

import { pressable, setAttributes, shape } from "./dom.js";
import { facing, locate } from "./geometry.js";
import { shortened, sizeOf } from "./label.js";
import { RANKS } from "./arrange.js";
import { pointsInWords, routesSet, WORDS } from "./messages.js";
import { lookOf } from "./tracks.js";

/** @import { Claim } from "./arrange.js" */
/** @import { Board, Points, PointsState, RouteState } from "./messages.js" */
/** @import { Layer, Scene, Wall } from "./wall.js" */

/** The zooms from which equipment is shown as a symbol, and with its name. */
const SHOWN = { symbol: 0.22, name: 0.42 };
const SYMBOL = { x: 16, y: 18 };
/** From a track to the middle of a plate beside it. */
const BESIDE = 21;

/** @type {Record<string, string>} */
const LIE_LETTERS = { LIE_NORMAL: "N", LIE_REVERSE: "R", LIE_UNKNOWN: "?" };
/** @type {Record<string, string>} */
const BOARD_MARKS = { setting: " …", "on-sight": " OS", shunting: " SH", held: " held" };

/**
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawEquipment(wall) {
  const { diagram } = wall;
  const startOf = new Map(diagram.routes.map((route) => [route.name, route.from]));
  const layer = wall.addLayer();
  // The keyboard reaches them from left to right.
  const boards = diagram.boards
    .toSorted((a, b) => locate(diagram, a.position).x - locate(diagram, b.position).x)
    .map((board) => ({ name: board.name, show: drawBoard(wall, board) }));
  const points = new Map(diagram.points.map((row) => [row.name, drawPoints(wall, layer, row)]));
  return (scene) => {
    const ahead = routesSet(scene.view).filter((route) => route.phase !== "PHASE_IN_USE");
    const routeFrom = new Map(ahead.map((route) => [startOf.get(route.name), route]));
    return [
      ...boards.flatMap(({ name, show }) => show(scene, routeFrom.get(name))),
      ...scene.view.points.flatMap((state) => points.get(state.name)?.(scene, state) ?? []),
    ];
  };
}

/**
 * A symbol first, and then the name, as far as the zoom allows. What is urgent is named at any zoom.
 * @param {Omit<Claim, "rank">} symbol
 * @param {Omit<Claim, "rank">} named
 * @param {number} zoom
 * @param {boolean} urgent
 * @returns {Claim[]}
 */
export function byZoom(symbol, named, zoom, urgent) {
  if (urgent) return [named, symbol].map((claim) => ({ ...claim, rank: RANKS.urgent }));
  if (zoom < SHOWN.symbol) return [];
  return [{ ...symbol, rank: RANKS.symbol }, ...(zoom < SHOWN.name ? [] : [{ ...named, rank: RANKS.name }])];
}

/**
 * A plate on the right of the trains that it stops, pointing their way.
 * @param {Wall} wall
 * @param {Board} board
 * @returns {(scene: Scene, route: RouteState | undefined) => Claim[]}
 */
function drawBoard({ diagram, controls, addLabel }, { name, position, bufferStop }) {
  const side = locate(diagram, position).dx < 0 ? -1 : 1;
  const label = addLabel("board");
  const arrow = shape("path", { d: bufferStop ? "M-12-4h8v8h-8z" : "M-12.5-5l9 5l-9 5z" });
  label.node.append(arrow);
  label.node.style.setProperty("--side", String(side));
  setAttributes(label.node, { "data-board": name });
  pressable(label.node, () => controls.choose({ kind: "board", name }));

  return ({ drawn, zoom }, route) => {
    const look = lookOf(route);
    const [isEnd, isChosen] = [controls.routeTo(name) !== undefined, controls.isChosen("board", name)];
    const words = [
      `Board ${name}`,
      route && `route ${route.name} ${WORDS[route.phase]}`,
      isEnd && "a possible end",
    ];
    setAttributes(label.node, {
      class: `label ${look}${isEnd ? " possible-end" : ""}`,
      "aria-pressed": isChosen,
      "aria-label": words.filter(Boolean).join(", "),
    });
    setAttributes(arrow, { class: route?.phase === "PHASE_LOCKED" ? "arrow set" : "arrow" });
    const anchor = locate(drawn, position);
    /** @type {(lines: string[], size: typeof SYMBOL, rows: number[]) => Omit<Claim, "rank">} */
    const claim = (lines, size, rows) => {
      const offsets = rows.flatMap((row) =>
        [-1, 0, 1].map((shift) => ({ x: shift * side * size.x / 2, y: row * side * BESIDE }))
      );
      return { label, anchor, lines, size, offsets, indent: -side * 6 };
    };
    const lines = [isEnd ? `to ${shortened(name)}` : shortened(name) + (BOARD_MARKS[look] ?? "")];
    const urgent = isEnd || isChosen || look === "held";
    const named = claim(lines, sizeOf(lines, 21), urgent ? [1, 2, -1, -2] : [1]);
    return byZoom(claim([], SYMBOL, [1]), named, zoom, urgent);
  };
}

/**
 * The leg that does not lie is drawn with a gap, and both are while the points are not detected.
 * @param {Wall} wall
 * @param {SVGElement} layer
 * @param {Points} points
 * @returns {(scene: Scene, state: PointsState) => Claim[]}
 */
function drawPoints({ controls, addLabel }, layer, { name, normal, reverse }) {
  const gaps = [normal, reverse].map(() => shape("path", { class: "gap", d: "M9 0H18" }));
  const lock = shape("circle", { class: "lock", r: 7 });
  layer.append(...gaps, lock);
  const label = addLabel("points");
  setAttributes(label.node, { "data-points": name });
  pressable(label.node, () => controls.choose({ kind: "points", name }));

  return ({ drawn, zoom }, state) => {
    const { lie, locked, blocked, failed } = state;
    const legs = [normal, reverse].map((leg) => locate(drawn, leg));
    ["LIE_NORMAL", "LIE_REVERSE"].forEach((own, leg) =>
      setAttributes(gaps[leg], {
        transform: facing(legs[leg]),
        visibility: lie === own ? "hidden" : "visible",
      })
    );
    const [anchor, isChosen] = [legs[0], controls.isChosen("points", name)];
    setAttributes(lock, { cx: anchor.x, cy: anchor.y, visibility: locked ? "visible" : "hidden" });
    setAttributes(label.node, {
      class: lie === "LIE_UNKNOWN" || failed ? "label undetected" : "label",
      "aria-pressed": isChosen,
      "aria-label": `Points ${name}: ${pointsInWords(state)}`,
    });
    // Away from the branch.
    const side = legs[1].dy < legs[0].dy ? 1 : -1;
    /** @param {string[]} lines */
    const claim = (lines) => {
      const size = sizeOf(lines);
      const offsets = [1, -1].flatMap((row) =>
        [0, 1, -1].map((shift) => ({ x: shift * anchor.dx * size.x / 2, y: row * side * BESIDE }))
      );
      return { label, anchor, lines, size, offsets };
    };
    const words = [shortened(name), LIE_LETTERS[lie], blocked && "blocked", failed && "failed"];
    const named = claim([words.filter(Boolean).join(" ")]);
    return byZoom(claim([LIE_LETTERS[lie]]), named, zoom, isChosen || blocked || failed);
  };
}
