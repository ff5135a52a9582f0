// From places on tracks to places on the diagram.

/** @import { Diagram, Point, Track, TrackPosition } from "./messages.js" */

/** @typedef {Point & {dx: number, dy: number}} Pose a point, and a direction of length 1 */

/**
 * Each point of a track's line, with the metre that it stands for.
 * @param {Track} track
 */
function corners({ path, lengthM }) {
  let drawn = 0;
  const reached = path.map(({ x, y }, i) => drawn += i && Math.hypot(x - path[i - 1].x, y - path[i - 1].y));
  return path.map((point, i) => ({ ...point, atM: lengthM * (drawn ? reached[i] / drawn : i) }));
}

/**
 * @param {Diagram} diagram
 * @param {TrackPosition} position
 * @returns {Pose}
 */
export function locate(diagram, position) {
  const track = diagram.tracks[position.track];
  const atM = Math.min(Math.max(position.atM, 0), track.lengthM);
  const line = corners(track);
  const end = line.findIndex((corner, i) => i === line.length - 1 || (i > 0 && corner.atM >= atM));
  const [a, b] = [line[end - 1], line[end]];
  const share = (atM - a.atM) / (b.atM - a.atM || 1);
  const angle = Math.atan2(b.y - a.y, b.x - a.x);
  const sign = position.down ? -1 : 1;
  const [x, y] = [a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)];
  return { x, y, dx: sign * Math.cos(angle), dy: sign * Math.sin(angle) };
}

/**
 * The SVG path of a track, or of its part between two metres.
 * @param {Diagram} diagram
 * @param {number} track
 */
export function stretch(diagram, track, oneM = 0, otherM = Infinity) {
  const [low, high] = [Math.min(oneM, otherM), Math.max(oneM, otherM)];
  const [first, last] = [low, high].map((atM) => locate(diagram, { track, atM, down: false }));
  const between = corners(diagram.tracks[track]).filter(({ atM }) => low < atM && atM < high);
  return `M${[first, ...between, last].map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

/**
 * The SVG transform that puts the origin at a pose, with x pointing its way.
 * @param {Pose} pose
 */
export function facing({ x, y, dx, dy }) {
  return `matrix(${[dx, dy, -dy, dx, x, y].map((value) => value.toFixed(3)).join(" ")})`;
}

/**
 * The box round all tracks.
 * @param {Diagram} diagram
 */
export function bounds(diagram) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const { x, y } of diagram.tracks.flatMap((track) => track.path)) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return box;
}
