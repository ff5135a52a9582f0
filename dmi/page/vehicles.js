// Other trains in the view ahead, and the cab's own nose, at true size in metres.

import { disc, endsOf, lettering, rightAt, slab } from "./camera.js";

/** @import { Camera, Point, Upright } from "./camera.js" */
/** @import { Train } from "./train.js" */

const BODY = { halfWidth: 1.45, floor: 0.45, roof: 3.9 };
/** It stands out this far from the body. */
const COUPLER = { length: 0.6, halfWidth: 0.3, bottom: 0.85, top: 1.17 };
/** A side is drawn in bays of about this length, each with a window. Every fourth has a door. */
const BAY = 4.5;
const [YELLOW, BLUE, GLASS, DARK, STEEL] = ["#f5c400", "#1d3f8f", "#16222e", "#1c1e21", "#aab1b8"];
/** On the edges of two couplers, which meet as they latch. */
const MARKING = "#ff7a1a";

/**
 * @param {Camera} camera
 * @param {Train} train
 * @param {number} near where its coupler is shown, which may lag behind its path
 * @returns {Upright[]}
 */
export function vehicle(camera, train, near) {
  const [from, to] = endsOf(train.path);
  const [face, length] = [near + COUPLER.length, to - from - 2 * COUPLER.length];
  const count = Math.max(1, Math.round(length / BAY));
  const bays = Array.from({ length: count }, (_, index) => {
    const ends = [index, index + 1].map((edge) => face + length * edge / count);
    return { along: ends[1], draw: () => drawBay(camera, train, ends, index % 4 === 1) };
  });
  const right = rightAt(train.path, near);
  const shank = () => {
    const top = camera.strip(train.path, [-0.14, 1.1], [0.14, 1.1], [near, face]);
    camera.fill("#5b6168", top);
  };
  return [
    ...bays,
    camera.cutOut(face, right, (pen) => drawFront(pen, train)),
    { along: near + COUPLER.length / 2, draw: shank },
    camera.cutOut(near, right, drawCouplerHead),
  ];
}

/**
 * @param {Camera} camera
 * @param {Train} train
 * @param {number[]} ends
 * @param {boolean} hasDoor
 */
function drawBay(camera, { path }, [from, to], hasDoor) {
  const side = Math.sign(camera.axis(camera.nearest) - rightAt(path, from)) * BODY.halfWidth;
  /** @type {(colour: string, bottom: number, top: number, inset?: number) => void} */
  const panel = (colour, bottom, top, inset = -0.1) =>
    camera.fill(
      colour,
      camera.strip(path, [side, bottom], [side, top], [from + Math.max(0, inset), to - inset]),
    );
  panel(DARK, 0, 1);
  panel("#d2a800", 0.8, BODY.roof - 0.3);
  panel("#70767d", BODY.roof - 0.45, BODY.roof - 0.2);
  panel(BLUE, 1.85, 3.05);
  if (hasDoor) panel("#c9ced3", 0.9, 3.1, 1.4);
  panel(GLASS, 2, 2.9, hasDoor ? 1.7 : 0.6);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Train} train
 */
function drawFront(pen, { name, headOn }) {
  const { halfWidth, floor, roof } = BODY;
  slab(pen, "#00000070", [0, 2.1, -0.16, floor]);
  slab(pen, DARK, [0, 2.3, 0.12, floor + 0.1], [0, 0, 0.2, 0.2]);
  slab(pen, YELLOW, [0, 2 * halfWidth, floor, roof], [0.75, 0.75, 0.15, 0.15]);
  slab(pen, BLUE, [0, 2.5, 2.15, 3.5], [0.5, 0.5, 0.15, 0.15]);
  slab(pen, GLASS, [0, 2.2, 2.3, 3.35], [0.4, 0.4, 0.1, 0.1]);
  slab(pen, DARK, [0, 1.1, 0.6, 1.38], 0.1);
  lettering(pen, DARK, name, [0, 1.78, 0.36, 1.1]);
  for (const [right, up] of [[-1, 1.6], [1, 1.6], [0, 3.68]]) {
    disc(pen, DARK, [right, up, 0.18]);
    if (headOn || right) disc(pen, headOn ? "#ffffff" : "#ff3226", [right, up, 0.13]);
  }
}

/** @param {CanvasRenderingContext2D} pen */
function drawCouplerHead(pen) {
  const { halfWidth, bottom, top } = COUPLER;
  slab(pen, STEEL, [0, 2 * halfWidth, bottom, top], 0.04);
  slab(pen, MARKING, [0, 2 * halfWidth, top - 0.05, top]);
  disc(pen, DARK, [-0.13, 1.01, 0.1]);
  disc(pen, "#e3e7ea", [0.13, 1.01, 0.1]);
}

/**
 * The top of the cab's own coupler and nose, by which the last metres are judged.
 * @param {Camera} camera
 */
export function drawOwnNose(camera) {
  /** @type {(up: number, ...outline: number[][]) => Point[]} pairs of how far back and how wide on each side */
  const top = (up, ...outline) => {
    /** @type {(side: number) => Point[]} */
    const edge = (side) =>
      outline.map((
        [back, half],
      ) => [camera.coupler - back, camera.axis(camera.coupler - back) + side * half, up]);
    return [...edge(-1), ...edge(1).reverse()];
  };
  const { halfWidth, top: height } = COUPLER;
  camera.fill(DARK, top(height, [0.3, 0.17], [1.3, 0.17]));
  camera.fill("#6b727a", top(height, [0.3, 0.11], [1.3, 0.11]));
  camera.fill(DARK, top(height, [-0.02, halfWidth + 0.03], [0.42, halfWidth + 0.03]));
  camera.fill(STEEL, top(height, [0.02, halfWidth], [0.36, halfWidth]));
  camera.fill(MARKING, top(height, [0.02, halfWidth], [0.14, halfWidth]));
  camera.fill("#12295e", top(1.5, [1.4, 0.45], [1.46, 0.9], [1.6, 1.22], [1.85, 1.45], [2.6, 1.45]));
  camera.fill(BLUE, top(1.5, [1.45, 0.45], [1.51, 0.88], [1.64, 1.17], [1.87, 1.38], [2.6, 1.38]));
}
