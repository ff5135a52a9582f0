// Level crossings in the view ahead, at true size in metres: the road, its barriers, and the signals for the driver.

import { disc, slab } from "./camera.js";

/** @import { Camera, Upright } from "./camera.js" */
/** @import { CrossingState, Fixture, Scenery } from "./train.js" */

/** @typedef {{near: number, far: number, left: number, right: number, own: number, state: CrossingState}} Road */

const [POST, BLACK, WHITE, RED, DARK] = ["#50565c", "#14171a", "#f4f6f8", "#ff3226", "#2a2f33"];
/** From the middle of the outermost track. */
const BARRIER_OUT = 4;
const ROAD_REACH = 400;

/**
 * One for each crossing, however many tracks it has.
 * @param {Scenery} scenery
 * @returns {Road[]}
 */
function roads({ fixtures }) {
  const lines = Map.groupBy(
    fixtures.filter(({ kind }) => kind === "KIND_LEVEL_CROSSING"),
    ({ name }) => name,
  );
  return [...lines.values()].flatMap((all) => {
    const { spot, roadWidthM, crossing: state } = all.find(({ own }) => own) ?? all[0];
    const rights = all.map((it) => it.spot.rightM);
    const [near, far] = [-1, 1].map((side) => spot.alongM + side * roadWidthM / 2);
    const [left, right] = [Math.min(...rights) - BARRIER_OUT, Math.max(...rights) + BARRIER_OUT];
    return state ? [{ near, far, left, right, own: spot.rightM, state }] : [];
  });
}

/**
 * @param {Camera} camera
 * @param {Scenery} scenery
 */
export function drawRoads(camera, scenery) {
  for (const { near, far, own } of roads(scenery)) {
    const path = [near, far].map((alongM) => ({ alongM, rightM: own }));
    camera.fill("#3c3f44", camera.strip(path, [-ROAD_REACH, -0.02], [ROAD_REACH, -0.02]));
  }
}

/**
 * It lies along the track when it is down, so the driver sees it nearly end on.
 * @param {Camera} camera
 * @param {Road} road
 * @param {number} right
 * @param {number} sense 1 where its post is on the near side of the road
 * @returns {Upright[]}
 */
function barrier(camera, { near, far, state }, right, sense) {
  const [post, angle] = [sense > 0 ? near - 0.5 : far + 0.5, (1 - state.barriers) * 1.5];
  const pieces = Math.ceil(far - near);
  const boom = Array.from({ length: pieces * 4 }, (_, index) => {
    const [along, up] = [post + sense * Math.cos(angle) * index / 4, 1 + Math.sin(angle) * index / 4];
    return camera.cutOut(
      along,
      right,
      (pen) => slab(pen, index % 8 < 4 ? WHITE : RED, [0, 0.16, up - 0.13, up + 0.13]),
    );
  });
  const lights = camera.cutOut(post, right + Math.sign(right - camera.axis(post)) * 0.7, (pen) => {
    slab(pen, WHITE, [0, 0.12, -0.2, 3.2]);
    slab(pen, BLACK, [0, 1, 2.2, 2.7], 0.25);
    for (const side of [-1, 1]) disc(pen, state.lights ? RED : DARK, [side * 0.25, 2.45, 0.17]);
  });
  return [...boom, lights];
}

/** @param {CanvasRenderingContext2D} pen */
function car(pen) {
  slab(pen, "#d9480f", [0, 4.3, 0.25, 0.95], 0.2);
  slab(pen, "#d9480f", [-0.2, 2.5, 0.9, 1.5], [0.45, 0.45, 0, 0]);
  slab(pen, "#16222e", [-0.2, 2.1, 0.98, 1.4], [0.35, 0.35, 0, 0]);
  for (const side of [-1, 1]) disc(pen, BLACK, [side * 1.35, 0.32, 0.32]);
}

/**
 * A white cross is lit while the crossing is proved closed.
 * @param {CanvasRenderingContext2D} pen
 * @param {boolean} isLit
 */
function indicator(pen, isLit) {
  slab(pen, POST, [0, 0.1, -0.2, 2.6]);
  slab(pen, BLACK, [0, 0.9, 2.5, 3.4], 0.1);
  Object.assign(pen, { strokeStyle: isLit ? WHITE : DARK, lineWidth: 0.14 });
  pen.stroke(new Path2D("M-.3 -3.25L.3 -2.65M.3 -3.25L-.3 -2.65"));
}

/**
 * A ring of red lamps, with its origin in the middle of the track.
 * @param {CanvasRenderingContext2D} pen
 * @param {Fixture} fixture
 */
export function obstacleSignal(pen, { crossing }) {
  pen.translate(2.4, 0);
  slab(pen, POST, [0, 0.1, -0.2, 2.6]);
  disc(pen, BLACK, [0, 3.1, 0.6]);
  for (let lamp = 0; lamp < 5; lamp++) {
    const angle = lamp * 2 * Math.PI / 5;
    disc(pen, crossing?.obstacleSignal ? RED : DARK, [
      0.36 * Math.sin(angle),
      3.1 + 0.36 * Math.cos(angle),
      0.17,
    ]);
  }
}

/**
 * @param {Camera} camera
 * @param {Scenery} scenery
 * @returns {Upright[]}
 */
export function crossings(camera, scenery) {
  return roads(scenery).filter(({ near }) => near < camera.furthest).flatMap((road) => [
    ...barrier(camera, road, road.left, -1),
    ...barrier(camera, road, road.right, 1),
    camera.cutOut(road.near - 2, road.own + 2.25, (pen) => indicator(pen, road.state.indicator)),
    ...(road.state.vehicles > 0 ? [camera.cutOut(road.near + 1, road.own, car)] : []),
  ]);
}
