// The tracks, with their occupancy and the routes over them.

import { element } from "../../lab/page/link.js";
import { setAttributes, shape } from "./dom.js";
import { facing, LETTER, locate, plateWidth, stretch } from "./geometry.js";
import { routesSet, WORDS } from "./messages.js";

/** @import { Board, ConsoleView, Diagram, RouteState, Track } from "./messages.js" */

/** @type {Record<string, string>} */
const LEVEL_MARKS = { LEVEL_ZERO: " · L0", LEVEL_NTC: " · NTC" };

/**
 * The class by which a route is drawn.
 * @param {RouteState | undefined} route
 */
export function lookOf(route) {
  if (!route) return "free";
  if (route.phase === "PHASE_SETTING") return "setting";
  if (route.phase === "PHASE_HELD") return "held";
  if (route.kind === "ROUTE_KIND_SHUNTING") return "shunting";
  return route.kind === "ROUTE_KIND_ON_SIGHT" ? "on-sight" : "normal";
}

/**
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 * @returns {(view: ConsoleView) => void}
 */
export function drawTracks(svg, diagram) {
  const routeTracks = new Map(diagram.routes.map((route) => [route.name, route.tracks]));
  /** @param {string} name */
  const layer = (name) =>
    diagram.tracks.map((_, id) => shape("path", { class: name, d: stretch(diagram, id) }));
  const [marks, rails, routes] = [layer("mark"), layer("rail"), layer("route")];
  const structures = diagram.tracks.flatMap(({ tunnel, bridge }, id) =>
    tunnel || bridge ? [shape("path", { class: tunnel ? "tunnel" : "bridge", d: stretch(diagram, id) })] : []
  );
  const boardsOn = Map.groupBy(diagram.boards, (board) => board.position.track);
  const names = diagram.sections.map(({ name, longestTrack }) =>
    sectionName(diagram, name, longestTrack, boardsOn.get(longestTrack) ?? [])
  );
  const withPoints = new Set(diagram.points.map(({ toe }) => diagram.tracks[toe.track].section));
  const parts = [
    diagram.tracks.filter((track) => track.platform).map(platform),
    structures,
    marks,
    rails,
    routes,
    diagram.sectionEnds.map((end) =>
      shape("path", { class: "section-end", d: "M0-8V8", transform: facing(locate(diagram, end)) })
    ),
    diagram.bufferStops.map((end) =>
      shape("path", { class: "buffer-stop", d: "M-5-9H0V9H-5", transform: facing(locate(diagram, end)) })
    ),
    diagram.borders.map((end) =>
      shape("path", { class: "border", d: "M0-34V34", transform: facing(locate(diagram, end)) })
    ),
    names.filter((_, id) => !withPoints.has(diagram.sections[id].name)),
  ];
  for (const part of parts.flat()) svg.append(part);

  return (view) => {
    const sections = new Map(view.sections.map((section) => [section.name, section]));
    const set = new Map(routesSet(view).map((route) => [route.name, route]));
    diagram.tracks.forEach((track, id) => {
      const { occupied = true, route = "", overlapOf = "", blocked = false, unswept = false } =
        sections.get(track.section) ?? {};
      const over = routeTracks.get(route)?.includes(id) ? set.get(route) : undefined;
      const words = [`Section ${track.section}`, occupied ? "occupied" : "clear"];
      if (over) words.push(`route ${over.name} ${WORDS[over.kind]} ${WORDS[over.phase]}`);
      if (overlapOf) words.push(`overlap of ${overlapOf}`);
      if (blocked) words.push("blocked");
      if (unswept) words.push("not swept");
      setAttributes(marks[id], { class: blocked ? "mark blocked" : unswept ? "mark unswept" : "mark" });
      setAttributes(rails[id], {
        class: occupied ? "rail occupied" : "rail",
        role: "img",
        "aria-label": words.join(", "),
        "data-track": track.name,
      });
      setAttributes(routes[id], { class: `route ${!over && overlapOf ? "overlap" : lookOf(over)}` });
    });
  };
}

/**
 * Above the middle of a track, or to the right of a board that hangs there.
 * @param {Diagram} diagram
 * @param {string} name
 * @param {number} track
 * @param {Board[]} boards those on the track
 */
function sectionName(diagram, name, track, boards) {
  const { lengthM, combining, level } = diagram.tracks[track];
  const middle = locate(diagram, { track, atM: lengthM / 2, down: false });
  const mark = combining ? " · combining track" : LEVEL_MARKS[level] ?? "";
  const reach = 4 + LETTER * (name + mark).length / 2;
  let { x } = middle;
  for (const board of boards) {
    const mast = locate(diagram, board.position);
    if (mast.dx < 0 && mast.x < x + reach) x = Math.max(x, mast.x + plateWidth(board) + reach);
  }
  const place = { class: "section-name", x, y: middle.y - 22 };
  return shape("text", place, name, shape("tspan", { class: "combining" }, mark));
}

/** @param {Track} track */
function platform({ path }) {
  const strokes = path.slice(1).map((to, i) => ({
    from: path[i],
    to,
    size: Math.hypot(to.x - path[i].x, to.y - path[i].y),
  }));
  const { from, to } = strokes.reduce((longest, stroke) => stroke.size > longest.size ? stroke : longest);
  const [left, right] = from.x < to.x ? [from, to] : [to, from];
  const length = Math.hypot(right.x - left.x, right.y - left.y) || 1;
  const transform = facing({ ...left, dx: (right.x - left.x) / length, dy: (right.y - left.y) / length });
  return shape("rect", {
    class: "platform",
    transform,
    x: 0.27 * length,
    y: 13,
    width: 0.46 * length,
    height: 9,
  });
}

/** @param {HTMLElement} list */
export function drawLegend(list) {
  const line = "M0 7H34";
  for (
    const [words, ...looks] of [
      ["clear", "rail"],
      ["occupied", "rail occupied"],
      ["being set", "rail", "route setting"],
      ["normal route", "rail", "route normal"],
      ["on-sight route", "rail", "route on-sight"],
      ["shunting route", "rail", "route shunting"],
      ["overlap", "rail", "route overlap"],
      ["held", "rail", "route held"],
      ["blocked", "mark blocked", "rail"],
      ["not swept", "mark unswept", "rail"],
      ["restriction", "restriction"],
      ["emergency stop", "emergency"],
      ["authority", "authority"],
      ["tunnel", "tunnel", "rail"],
      ["bridge", "bridge", "rail"],
      ["RBC or level border", "border"],
    ]
  ) {
    const sample = looks.map((look) => shape("path", { class: look, d: line }));
    list.append(element("li", {}, shape("svg", { width: 34, height: 14 }, ...sample), words));
  }
  const ring = shape("circle", { class: "lock", cx: 9, cy: 9, r: 7 });
  list.append(element("li", {}, shape("svg", { width: 18, height: 18 }, ring), "points locked"));
}
