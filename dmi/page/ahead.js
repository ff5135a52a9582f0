// The windscreen: keeps its picture moving between ticks, and still while nothing changes.

import { byId } from "../../lab/page/link.js";
import { Camera, endsOf } from "./camera.js";
import { Glide } from "./glide.js";
import { drawGround } from "./ground.js";
import { BOARD_RIGHT, BOARD_TOP, lineside } from "./lineside.js";
import { listSighted } from "./sighted.js";
import { drawOwnNose, vehicle } from "./vehicles.js";

/** @import { Fixture, Surroundings } from "./train.js" */
/** @import { CabView } from "./view.js" */

/** A longer step is a change of cab or a rewind, and no movement. */
const LEAP_M = 40;
/** More pixels than this cost more than they show. */
const FINEST = 1.5;
/** An eye reads a board further off than a screen can show it, so beyond this its name is written above it. */
const LEGIBLE_M = 14;
const NAMED_BOARDS = 3;

export class Windscreen {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("ahead"));
  #pen = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d", { alpha: false }));
  #size = { width: 0, height: 0 };
  /** @type {Surroundings | undefined} */
  #seen;
  /** @type {string[]} */
  #boards = [];
  #speed = 0;
  #shown = "";
  #coupler = new Glide();
  /** @type {Map<string, Glide>} */
  #trains = new Map();
  #isDue = false;

  constructor() {
    new ResizeObserver(([{ contentRect: { width, height } }]) => {
      const density = Math.min(devicePixelRatio, FINEST);
      this.#size = { width, height };
      Object.assign(this.#canvas, { width: density * width, height: density * height });
      this.#pen.scale(density, density);
      this.#paint();
    }).observe(this.#canvas);
  }

  /** @param {CabView} view */
  draw(view) {
    listSighted(view);
    const { surroundings, ahead } = view;
    this.#speed = ahead?.groundSpeedMps ?? 0;
    this.#boards = (ahead?.items ?? []).filter(({ kind }) => kind === "KIND_MARKER_BOARD").map(({ name }) =>
      name
    );
    const shown = JSON.stringify([surroundings, this.#boards, this.#speed]);
    if (shown === this.#shown) return;
    this.#shown = shown;

    this.#coupler.aim(surroundings?.couplerM ?? 0, this.#seen ? LEAP_M : 0);
    this.#trains = new Map((surroundings?.trains ?? []).map(({ name, path }) => {
      const glide = this.#trains.get(name) ?? new Glide();
      glide.aim(endsOf(path)[0], this.#trains.has(name) ? LEAP_M : 0);
      return [name, glide];
    }));
    this.#seen = surroundings;
    this.#paintSoon();
  }

  #paintSoon() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if ([this.#coupler, ...this.#trains.values()].some((glide) => glide.isMoving)) this.#paintSoon();
      this.#paint();
    });
  }

  #paint() {
    const { scenery, trains = [] } = this.#seen ?? {};
    if (!scenery) return this.#pen.clearRect(0, 0, this.#size.width, this.#size.height);
    const camera = new Camera(this.#pen, this.#size, this.#coupler.value, scenery.ownLine.path);
    drawGround(camera, scenery, this.#speed);
    camera.drawFarToNear([
      ...lineside(camera, scenery),
      ...trains.flatMap((train) => vehicle(camera, train, this.#trains.get(train.name)?.value ?? 0)),
    ]);
    drawOwnNose(camera);
    scenery.fixtures
      .filter(({ kind, name }) =>
        kind === "KIND_MARKER_BOARD" && this.#boards.slice(0, NAMED_BOARDS).includes(name)
      )
      .forEach((board) => nameBoard(camera, board, this.#boards.indexOf(board.name)));
  }
}

/**
 * @param {Camera} camera
 * @param {Fixture} board
 * @param {number} order 0 for the nearest
 */
function nameBoard(camera, { name, spot, proceed }, order) {
  if (spot.alongM - camera.coupler < LEGIBLE_M) return;
  const { pen } = camera;
  const [x, y] = camera.project([spot.alongM, spot.rightM + BOARD_RIGHT, BOARD_TOP]);
  const words = proceed === undefined ? name : `${name} ${proceed ? "clear" : "stop"}`;
  const top = Math.max(2, y - 26 - 20 * order);
  Object.assign(pen, { font: "bold 13px sans-serif", textAlign: "left", textBaseline: "middle" });
  pen.fillStyle = proceed === undefined ? "#1749b8" : proceed ? "#0b7a35" : "#c01d14";
  pen.fillRect(x, top, 1, y - top - 2);
  pen.fillRect(x, top, pen.measureText(words).width + 10, 18);
  pen.fillStyle = "#fff";
  pen.fillText(words, x + 5, top + 10);
}
