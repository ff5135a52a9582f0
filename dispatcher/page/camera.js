// Which part of the diagram is in view, and how large.

import { bounds } from "./geometry.js";

/** @import { Diagram, Point } from "./messages.js" */

/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/** Pixels round the tracks, for labels. */
const MARGIN = { x: 36, y: 56 };
/** The scale at which the drawing has room for all names. */
const NATURAL = 1;
const LARGEST = 4;
const LARGEST_FIT = 1.5;
/**
 * The vertical scale: the least that has room for the boards between two lanes, and the most that is of use at first.
 * It grows with the zoom, fast until the boards have room and slowly from there.
 */
const LANES = { least: 0.66, most: 1.15, opening: 1.5, spreading: 0.3 };

/**
 * A railway is long and thin, so zooming stretches it along the line, and the lanes stay apart at every zoom.
 * Text and symbols keep their size.
 */
export class Camera {
  /** @type {string | undefined} the train that is kept in view */
  following;
  size = { x: 1, y: 1 };
  /** @type {number | undefined} absent while all is to be in view */
  #zoom;
  #centre = { x: 0, y: 0 };
  #box;
  #moved;

  /**
   * @param {Diagram} diagram
   * @param {() => void} moved
   */
  constructor(diagram, moved) {
    this.#box = bounds(diagram);
    this.#moved = moved;
  }

  /** Pixels to a unit of the diagram. */
  get scale() {
    const all = this.#scaleOfAll();
    const x = Math.max(this.#zoom ?? 0, all.x);
    const closer = x - all.x;
    const apart = Math.min(LANES.least, all.y + LANES.opening * closer);
    return { x, y: Math.max(all.y, apart, LANES.spreading * closer) };
  }

  /** What is in view, in the scaled drawing. */
  get window() {
    const { scale, size } = this;
    const { x, y } = this.#confined(this.#centre);
    const [left, top] = [Math.round(x * scale.x - size.x / 2), Math.round(y * scale.y - size.y / 2)];
    return { left, top, right: left + size.x, bottom: top + size.y };
  }

  /** @param {Point} size of the viewport */
  resize(size) {
    this.size = size;
    this.#moved();
  }

  fit() {
    [this.#zoom, this.following] = [undefined, undefined];
    this.#moved();
  }

  /**
   * @param {number} factor
   * @param {Point} about the place in the viewport that stays where it is
   */
  zoomBy(factor, about = { x: this.size.x / 2, y: this.size.y / 2 }) {
    const [before, centre] = [this.scale, this.#confined(this.#centre)];
    const zoom = Math.min(before.x * factor, LARGEST);
    this.#zoom = zoom > this.#scaleOfAll().x ? zoom : undefined;
    const after = this.scale;
    /** @param {"x" | "y"} axis */
    const kept = (axis) =>
      centre[axis] + (about[axis] - this.size[axis] / 2) * (1 / before[axis] - 1 / after[axis]);
    this.#centre = { x: kept("x"), y: kept("y") };
    this.#moved();
  }

  /** @param {Point} pixels by which the drawing is moved */
  panBy(pixels) {
    const [scale, { x, y }] = [this.scale, this.#confined(this.#centre)];
    this.goTo({ x: x - pixels.x / scale.x, y: y - pixels.y / scale.y });
  }

  /** @param {Point} place on the diagram */
  goTo(place) {
    [this.#centre, this.following] = [place, undefined];
    this.#moved();
  }

  /**
   * Goes to a place, near enough to read the names there.
   * @param {Point} place
   */
  closeIn(place) {
    if (this.#scaleOfAll().x < NATURAL / 2) this.#zoom = Math.max(this.scale.x, NATURAL);
    this.goTo(place);
  }

  /** @param {Point} place where the train that is followed has got to */
  keepUp(place) {
    this.#centre = place;
  }

  #scaleOfAll() {
    const { left, right, top, bottom } = this.#box;
    /** @type {(axis: "x" | "y", extent: number) => number} */
    const filling = (axis, extent) => Math.max(this.size[axis] - 2 * MARGIN[axis], MARGIN[axis]) / extent;
    return {
      x: Math.min(filling("x", right - left), LARGEST_FIT),
      y: Math.min(filling("y", bottom - top), LANES.most),
    };
  }

  /**
   * The nearest centre that leaves no empty space beyond the margin.
   * @param {Point} centre
   */
  #confined(centre) {
    const { scale } = this;
    /** @type {(axis: "x" | "y", low: number, high: number) => number} */
    const within = (axis, low, high) => {
      const reach = Math.min((this.size[axis] / 2 - MARGIN[axis]) / scale[axis], (high - low) / 2);
      return Math.min(Math.max(centre[axis], low + reach), high - reach);
    };
    return {
      x: within("x", this.#box.left, this.#box.right),
      y: within("y", this.#box.top, this.#box.bottom),
    };
  }
}
