// The names of stations and sections on the diagram.

import { pressable } from "./dom.js";
import { bounds, locate } from "./geometry.js";
import { shortened, sizeOf } from "./label.js";
import { RANKS } from "./arrange.js";

/** @import { Claim } from "./arrange.js" */
/** @import { Diagram } from "./messages.js" */
/** @import { Layer, Wall } from "./wall.js" */

/** Sections are named from this zoom on. */
const NAMED = 0.5;
/** @type {Record<string, string>} */
const LEVEL_MARKS = { LEVEL_ZERO: " · L0", LEVEL_NTC: " · NTC" };

/** @param {Diagram} diagram */
export function stationsOf(diagram) {
  return [...new Set(diagram.tracks.map((track) => track.station).filter(Boolean))];
}

/**
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawNames({ diagram, controls, addLabel }) {
  const stations = stationsOf(diagram).map((name) => {
    const label = addLabel("station");
    pressable(label.node, () => controls.show({ kind: "station", name }));
    return { name, label };
  });
  // Points bear their own name in place of their section's.
  const withPoints = new Set(diagram.points.map(({ toe }) => diagram.tracks[toe.track].section));
  const sections = diagram.sections.filter(({ name }) => !withPoints.has(name)).map((section) => {
    const label = addLabel("section");
    label.node.addEventListener(
      "click",
      (event) => controls.choose({ kind: "section", name: section.name }, event.shiftKey),
    );
    return { ...section, label };
  });
  /** @type {{drawn?: Diagram, claims: Claim[]}} */
  let known = { claims: [] };

  return ({ drawn, zoom }) => {
    if (drawn === known.drawn) return known.claims;
    const large = stations.map(({ name, label }) => {
      const box = bounds({ ...drawn, tracks: drawn.tracks.filter((track) => track.station === name) });
      const anchor = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
      const [lines, half] = [[shortened(name).toUpperCase()], (box.bottom - box.top) / 2];
      const size = sizeOf(lines);
      const offsets = (zoom < NAMED / 2 ? [26, 44, 64, 84] : [44, 22, 64, 84]).flatMap((away) =>
        [0, -size.x / 2, size.x / 2].flatMap((x) => [{ x, y: -half - away }, { x, y: half + away }])
      );
      return { label, rank: RANKS.station, anchor, lines, size, offsets };
    });
    const small = (zoom < NAMED ? [] : sections).flatMap(({ name, longestTrack: track, label }) => {
      const { lengthM, combining, level, path, station } = drawn.tracks[track];
      const anchor = locate(drawn, { track, atM: lengthM / 2, down: false });
      const plain = shortened(name.replace(`${station}/`, ""));
      const mark = combining ? " · combining" : LEVEL_MARKS[level] ?? "";
      return [[plain + mark], [plain]].slice(mark ? 0 : 1).map((lines) => {
        const size = sizeOf(lines, 4);
        const play = Math.max(Math.abs(path[path.length - 1].x - path[0].x) - size.x, 0) / 2;
        const offsets = [-20, 20].flatMap((y) =>
          [0, 0.5, -0.5, 1, -1].map((side) => ({ x: side * play, y }))
        );
        return { label, rank: RANKS.minor, anchor, lines, size, offsets };
      });
    });
    known = { drawn, claims: [...large, ...small] };
    return known.claims;
  };
}
