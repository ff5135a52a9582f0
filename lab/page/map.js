// A plain map of where the trains truly are, for the trainer's desk and for reports.

import { shape } from "../../dispatcher/page/dom.js";
import { bounds, facing, locate, stretch } from "../../dispatcher/page/geometry.js";

/** @import { Diagram, TrackPosition } from "../../dispatcher/page/messages.js" */

/** @typedef {{name: string, covers: [number, number, number][]}} Placed */

/**
 * @typedef {object} Picture
 * @property {Placed[]} units
 * @property {[string, TrackPosition][]} reported where the RBC takes each front end to be
 * @property {number[]} occupied tracks, as the interlocking has them
 * @property {number[]} routed
 */

const MAP_MARGIN = 46;
/** A map that would be drawn smaller than this scrolls. */
const LEAST_MAP_SCALE = 0.55;

/**
 * Fills `parent` with the map.
 * @param {Element} parent
 * @param {Diagram} diagram
 * @returns {(picture: Picture) => void}
 */
export function drawMap(parent, diagram) {
  const box = bounds(diagram);
  const [width, height] = [box.right - box.left + 2 * MAP_MARGIN, box.bottom - box.top + 2 * MAP_MARGIN];
  const tracks = diagram.tracks.map((_, track) => shape("path", { d: stretch(diagram, track) }));
  const boards = diagram.boards.filter((board) => !board.bufferStop).map(({ name, position }) => {
    const { x, y, dx } = locate(diagram, position);
    const [ahead, words] = dx < 0 ? ["start", `◂${name}`] : ["end", `${name}▸`];
    return shape("text", { x, y: y + 21, "text-anchor": ahead }, words);
  });
  const platforms = diagram.tracks.flatMap(({ name, platform, lengthM }, track) => {
    const { x, y } = locate(diagram, { track, atM: lengthM / 2, down: false });
    return platform ? [shape("text", { x, y: y + 21, "text-anchor": "middle" }, `[${name}]`)] : [];
  });
  const crossings = diagram.levelCrossings.flatMap(({ name, places }) =>
    places.map((place) => {
      const { x, y } = locate(diagram, place);
      return shape(
        "text",
        { x, y: y + 5, "text-anchor": "middle" },
        shape("title", {}, `Level crossing ${name}`),
        "╳",
      );
    })
  );
  const trains = shape("g", { class: "trains" });
  const svg = shape(
    "svg",
    { viewBox: `${box.left - MAP_MARGIN} ${box.top - MAP_MARGIN} ${width} ${height}`, role: "img" },
    shape("title", {}, "Where the trains truly are"),
    shape("g", { class: "rails" }, ...tracks),
    ...boards,
    ...platforms,
    ...crossings,
    trains,
  );
  Object.assign(svg.style, { minWidth: `${width * LEAST_MAP_SCALE}px`, maxWidth: `${width * 1.2}px` });
  parent.classList.add("map");
  parent.replaceChildren(svg);

  return ({ units, reported, occupied, routed }) => {
    const [isOccupied, isRouted] = [new Set(occupied), new Set(routed)];
    tracks.forEach((path, track) => {
      path.classList.toggle("occupied", isOccupied.has(track));
      path.classList.toggle("routed", isRouted.has(track));
    });
    const believed = reported.map(([name, front]) =>
      shape(
        "path",
        { class: "believed", d: "M-9 -9L3 0L-9 9", transform: facing(locate(diagram, front)) },
        shape("title", {}, name),
      )
    );
    trains.replaceChildren(...mapUnits(diagram, units), ...believed);
  };
}

/**
 * @param {Diagram} diagram
 * @param {Placed[]} units
 */
function mapUnits(diagram, units) {
  /** @type {{x: number, y: number}[]} */
  const labels = [];
  return units.filter(({ covers }) => covers.length).map(({ name, covers }) => {
    const [track, low, high] = covers.reduce((a, b) => b[2] - b[1] > a[2] - a[1] ? b : a);
    const label = locate(diagram, { track, atM: (low + high) / 2, down: false });
    label.y -= 13;
    while (labels.some(({ x, y }) => Math.abs(x - label.x) < 9 * name.length && Math.abs(y - label.y) < 14)) {
      label.y -= 15;
    }
    labels.push(label);
    const d = covers.map((cover) => stretch(diagram, ...cover)).join("");
    return shape(
      "g",
      { "data-unit": name },
      shape("path", { d }),
      shape("text", { x: label.x, y: label.y }, name),
    );
  });
}
