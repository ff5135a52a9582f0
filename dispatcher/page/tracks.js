// The tracks, with their occupancy and the routes over them.

import { setAttributes, shape } from "./dom.js";
import { facing, locate, stretch } from "./geometry.js";
import { routesSet, sectionInWords } from "./messages.js";

/** @import { Diagram, RouteState, Track, TrackPosition } from "./messages.js" */
/** @import { Layer, Wall } from "./wall.js" */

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
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawTracks({ diagram, controls, addLayer }) {
  const routeTracks = new Map(diagram.routes.map((route) => [route.name, route.tracks]));
  const [below, chosen] = [addLayer(), addLayer().appendChild(shape("path", { class: "chosen" }))];
  /** @param {string} look */
  const layer = (look) => {
    const parent = addLayer();
    return diagram.tracks.map(() => parent.appendChild(shape("path", { class: look })));
  };
  const [marks, rails, routes] = ["mark", "rail", "route"].map(layer);
  const [above, targets] = [addLayer(), layer("target")];
  diagram.tracks.forEach(({ name, section }, id) => {
    setAttributes(targets[id], { role: "img", "data-track": name });
    targets[id].addEventListener(
      "click",
      (event) => controls.choose({ kind: "section", name: section }, event.shiftKey),
    );
  });
  /** @type {Diagram | undefined} */
  let laid;
  /** @type {string[]} by track: what was last shown */
  const shown = [];

  return ({ view, drawn }) => {
    if (drawn !== laid) {
      laid = drawn;
      drawn.tracks.forEach((_, id) => {
        const d = stretch(drawn, id);
        for (const paths of [marks, rails, routes, targets]) paths[id].setAttribute("d", d);
      });
      below.replaceChildren(...structures(drawn));
      above.replaceChildren(...joints(drawn));
    }
    const sections = new Map(view.sections.map((section) => [section.name, section]));
    const set = new Map(routesSet(view).map((route) => [route.name, route]));
    diagram.tracks.forEach((track, id) => {
      const state = sections.get(track.section);
      if (!state) return;
      const over = routeTracks.get(state.route)?.includes(id) ? set.get(state.route) : undefined;
      const look = !over && state.overlapOf ? "overlap" : lookOf(over);
      const words = `Section ${track.section}: ${sectionInWords(state)}`;
      if (shown[id] === look + words) return;
      shown[id] = look + words;
      setAttributes(marks[id], {
        class: `mark ${state.blocked ? "blocked" : state.unswept ? "unswept" : ""}`,
      });
      setAttributes(rails[id], { class: state.occupied ? "rail occupied" : "rail" });
      setAttributes(routes[id], { class: `route ${look}` });
      setAttributes(targets[id], { "aria-label": words });
    });
    setAttributes(chosen, { d: controls.chosenTracks().map((id) => stretch(drawn, id)).join("") });
    return [];
  };
}

/** @param {Diagram} drawn */
function structures(drawn) {
  return drawn.tracks.flatMap((track, id) => [
    ...(track.tunnel || track.bridge
      ? [shape("path", { class: track.tunnel ? "tunnel" : "bridge", d: stretch(drawn, id) })]
      : []),
    ...(track.platform ? [platform(track)] : []),
  ]);
}

/** @param {Diagram} drawn */
function joints(drawn) {
  /** @type {(places: TrackPosition[], look: string, d: string) => SVGElement[]} */
  const at = (places, look, d) =>
    places.map((place) => shape("path", { class: look, d, transform: facing(locate(drawn, place)) }));
  return [
    ...at(drawn.sectionEnds, "section-end", "M0-7V7"),
    ...at(drawn.bufferStops, "buffer-stop", "M-4-7H0V7H-4"),
    ...at(drawn.borders, "border", "M0-30V30"),
  ];
}

/** @param {Track} track */
function platform({ path }) {
  const strokes = path.slice(1).map((to, i) => ({
    from: path[i],
    to,
    size: Math.hypot(to.x - path[i].x, to.y - path[i].y) || 1,
  }));
  const { from, to, size } = strokes.reduce((longest, stroke) =>
    stroke.size > longest.size ? stroke : longest
  );
  const [left, right] = from.x < to.x ? [from, to] : [to, from];
  const transform = facing({ ...left, dx: (right.x - left.x) / size, dy: (right.y - left.y) / size });
  return shape("rect", { class: "platform", transform, x: 0.2 * size, y: 10, width: 0.6 * size, height: 7 });
}
