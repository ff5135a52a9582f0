// What stands beside and on the track in the view ahead, at true size in metres.

import { disc, endsOf, lettering, rightAt, slab } from "./camera.js";
import { crossings, obstacleSignal } from "./crossings.js";
import { PLATFORM } from "./ground.js";

/** @import { Camera, Upright } from "./camera.js" */
/** @import { Fixture, Platform, Scenery } from "./train.js" */

/** From the middle of the track. */
export const BOARD_RIGHT = 2.25;
export const BOARD_TOP = 3.6;
const [POST, BLACK, WHITE, RED, BLUE] = ["#50565c", "#14171a", "#f4f6f8", "#e5281e", "#1749b8"];
const [LAMP_STEP, TREE_STEP, TREE_CLEARANCE] = [30, 37, 14];

/**
 * The picture of each kind of fixture, with its origin in the middle of the track. `foot` is the height of the ground on its right.
 * @type {Record<string, (pen: CanvasRenderingContext2D, fixture: Fixture, foot: number) => void>}
 */
const PICTURES = {
  KIND_MARKER_BOARD(pen, { name, proceed }, foot) {
    pen.translate(BOARD_RIGHT, 0);
    slab(pen, POST, [0, 0.1, foot, 3]);
    if (proceed === undefined) stopMarker(pen);
    else signalHead(pen, proceed);
    slab(pen, WHITE, [0, 0.8, 2.2, 2.6]);
    lettering(pen, BLACK, name, [0, 2.4, 0.34, 0.74]);
  },
  KIND_POINTS(pen, { branch }) {
    pen.translate(-BOARD_RIGHT, 0);
    slab(pen, POST, [0, 0.08, -0.2, 0.7]);
    slab(pen, BLACK, [0, 0.6, 0.6, 1.2], 0.08);
    if (branch === undefined) return;
    pen.translate(0, -0.9);
    pen.rotate(branch * Math.PI / 4);
    slab(pen, WHITE, [0, 0.12, -0.24, 0.24]);
  },
  KIND_OBSTACLE_SIGNAL: obstacleSignal,
  KIND_BUFFER_STOP(pen) {
    for (const side of [-1, 1]) slab(pen, "#2c2f33", [side * 0.75, 0.2, -0.1, 1.2]);
    slab(pen, POST, [0, 0.08, 1.2, 1.7]);
    slab(pen, WHITE, [0, 2.5, 0.8, 1.25]);
    for (const right of [-1, 0, 1]) slab(pen, RED, [right, 0.5, 0.8, 1.25]);
    disc(pen, RED, [0, 1.85, 0.28]);
    slab(pen, WHITE, [0, 0.42, 1.8, 1.9]);
  },
};

/**
 * Its arrow points at the track that it is for.
 * @param {CanvasRenderingContext2D} pen
 */
function stopMarker(pen) {
  slab(pen, BLUE, [0, 0.9, 2.7, BOARD_TOP]);
  const arrow = new Path2D("M-.38 -3.15L.02 -3.5V-3.29H.36V-3.01H.02V-2.8z");
  Object.assign(pen, { fillStyle: "#ffd500", strokeStyle: WHITE, lineWidth: 0.04 });
  pen.fill(arrow);
  pen.stroke(arrow);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {boolean} proceed
 */
function signalHead(pen, proceed) {
  slab(pen, WHITE, [0, 0.66, 2.64, BOARD_TOP + 0.2], 0.33);
  slab(pen, BLACK, [0, 0.56, 2.69, BOARD_TOP + 0.15], 0.28);
  disc(pen, proceed ? "#2bf06a" : "#2a2f33", [0, 3.45, 0.17]);
  disc(pen, proceed ? "#2a2f33" : "#ff3226", [0, 3, 0.17]);
}

/**
 * Lamps with the platform's name, and a fence across each end.
 * @param {Camera} camera
 * @param {Platform} platform
 */
function furniture(camera, { name, path, onLeft, narrow }) {
  const width = narrow ? PLATFORM.narrowWidth : PLATFORM.width;
  const middle = (/** @type {number} */ along) =>
    rightAt(path, along) + (onLeft ? -1 : 1) * (PLATFORM.edge + width * 0.6);
  const lamps = camera.steps(LAMP_STEP, 300, endsOf(path)).map((along) =>
    camera.cutOut(along, middle(along), (pen) => {
      slab(pen, POST, [0, 0.09, PLATFORM.height, 5]);
      slab(pen, WHITE, [0, 0.6, 4.95, 5.08], 0.05);
      slab(pen, "#123068", [0, 0.6, 3.1, 3.7]);
      lettering(pen, WHITE, name, [0, 3.4, 0.45, 0.54]);
    })
  );
  const fences = endsOf(path).map((along) =>
    camera.cutOut(along, middle(along), (pen) => {
      for (const side of [-0.38, 0, 0.38]) slab(pen, WHITE, [side * width, 0.07, PLATFORM.height, 1.8]);
      for (const up of [1.25, 1.72]) slab(pen, RED, [0, 0.8 * width, up, up + 0.12]);
    })
  );
  return [...lamps, ...fences];
}

/**
 * They tell nothing but the speed.
 * @param {Camera} camera
 * @param {Scenery} scenery
 */
function trees(camera, { ownLine, otherLines }) {
  const paths = [ownLine, ...otherLines].map(({ path }) => path);
  return camera.steps(TREE_STEP, Infinity, [-Infinity, camera.furthest]).map((along) => {
    const index = Math.round(along / TREE_STEP);
    const [side, variety] = [index % 2 ? 1 : -1, Math.abs(Math.sin(index * 12.9898))];
    const outermost = Math.max(...paths.map((path) => side * rightAt(path, along)));
    return camera.cutOut(along, side * (outermost + TREE_CLEARANCE + 14 * variety), (pen) => {
      pen.scale(0.8 + 0.5 * variety, 0.8 + 0.5 * variety);
      slab(pen, "#4b3b2c", [0, 0.4, -0.2, 3]);
      disc(pen, "#3d6337", [0.9, 4, 2]);
      disc(pen, "#46703d", [-0.9, 4.3, 2.1]);
      disc(pen, "#4f7a43", [0, 5.8, 2]);
    });
  });
}

/**
 * @param {Camera} camera
 * @param {Scenery} scenery
 * @returns {Upright[]}
 */
export function lineside(camera, scenery) {
  const foot = (/** @type {Fixture} */ { spot: { alongM, rightM } }) => {
    const isOnPlatform = scenery.platforms.some(({ path, onLeft }) => {
      const [start, end] = endsOf(path);
      return !onLeft && start <= alongM && alongM <= end && Math.abs(rightAt(path, alongM) - rightM) < 1;
    });
    return isOnPlatform ? PLATFORM.height : -0.2;
  };
  const fixtures = scenery.fixtures.map((fixture) =>
    camera.cutOut(
      fixture.spot.alongM,
      fixture.spot.rightM,
      (pen) => PICTURES[fixture.kind]?.(pen, fixture, foot(fixture)),
    )
  );
  return [
    ...fixtures,
    ...crossings(camera, scenery),
    ...scenery.platforms.flatMap((it) => furniture(camera, it)),
    ...trees(camera, scenery),
  ];
}
