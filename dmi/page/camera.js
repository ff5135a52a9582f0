// The driver's eye: draws things of true size, given in metres, in perspective.

/** @import { Spot } from "./train.js" */

/** @typedef {[along: number, right: number, up: number]} Point up from the top of the rails */
/** @typedef {{along: number, draw: () => void}} Upright something that hides what is behind it */

/** The eye is this far behind the face of the coupler, and this high. */
const [EYE_BACK, EYE_UP] = [4.4, 2.7];
/** In heights of the picture. */
const [FOCAL_LENGTH, HORIZON] = [1.5, 0.3];
const NEAREST = 0.8;
/** The world's range of sight. Things fade into the haze over the last part of it. */
const [RANGE, HAZE] = [500, 80];
/** The cab points along the chord of its track over this length. */
const CHORD = 8;
/** In pixels. */
const SMALLEST_LETTERS = 3;

/**
 * How far to the right a path lies at a place. Beyond its ends it runs straight on.
 * @param {Spot[]} path
 * @param {number} along
 */
export function rightAt(path, along) {
  const next = path.findIndex(({ alongM }) => alongM > along);
  if (next <= 0) return path.at(next)?.rightM ?? 0;
  const [from, to] = [path[next - 1], path[next]];
  return from.rightM + (to.rightM - from.rightM) * (along - from.alongM) / (to.alongM - from.alongM);
}

/** @param {Spot[]} path */
export const endsOf = (path) => [path[0]?.alongM ?? 0, path.at(-1)?.alongM ?? 0];

export class Camera {
  #right;
  #slope;

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {{width: number, height: number}} size
   * @param {number} coupler how far along the cab's coupler is
   * @param {Spot[]} line the track that the cab is on
   */
  constructor(pen, { width, height }, coupler, line) {
    this.pen = pen;
    this.width = width;
    this.height = height;
    this.horizon = HORIZON * height;
    this.coupler = coupler;
    this.nearest = coupler - EYE_BACK + NEAREST;
    this.furthest = coupler + RANGE;
    this.#right = rightAt(line, coupler);
    this.#slope = (rightAt(line, coupler + CHORD / 2) - rightAt(line, coupler - CHORD / 2)) / CHORD;
  }

  /**
   * How far to the right the cab's own axis is at a place.
   * @param {number} along
   */
  axis(along) {
    return this.#right + this.#slope * (along - this.coupler);
  }

  /**
   * Pixels to the metre at a place.
   * @param {number} along
   */
  scale(along) {
    return FOCAL_LENGTH * this.height / (along - this.coupler + EYE_BACK);
  }

  /**
   * @param {Point} point
   * @returns {[number, number]}
   */
  project([along, right, up]) {
    const scale = this.scale(along);
    return [this.width / 2 + scale * (right - this.axis(along)), this.horizon + scale * (EYE_UP - up)];
  }

  /**
   * @param {string} colour
   * @param {...Point[]} polygons none of them nearer than `nearest`
   */
  fill(colour, ...polygons) {
    this.pen.beginPath();
    for (const polygon of polygons) {
      polygon.forEach((point, index) => this.pen[index ? "lineTo" : "moveTo"](...this.project(point)));
    }
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  /**
   * The part in sight of a strip that follows a path, between two edges.
   * @param {Spot[]} path
   * @param {[right: number, up: number]} one
   * @param {[right: number, up: number]} other
   * @param {number[]} ends
   * @returns {Point[]}
   */
  strip(path, one, other, [from, to] = endsOf(path)) {
    const [near, far] = [Math.max(from, this.nearest), Math.min(to, this.furthest)];
    if (near >= far) return [];
    const end = (/** @type {number} */ alongM) => ({ alongM, rightM: rightAt(path, alongM) });
    const spots = [end(near), ...path.filter(({ alongM }) => near < alongM && alongM < far), end(far)];
    /** @type {(edge: number[]) => Point[]} */
    const edge = ([right, up]) => spots.map(({ alongM, rightM }) => [alongM, rightM + right, up]);
    return [...edge(one), ...edge(other).reverse()];
  }

  /**
   * The places in sight, up to `reach` from the coupler, of things that stand at even steps.
   * @param {number} step
   * @param {number} reach
   * @param {number[]} ends
   */
  steps(step, reach, [from, to]) {
    const first = Math.ceil(Math.max(from, this.nearest) / step);
    const last = Math.floor(Math.min(to, this.coupler + reach) / step);
    return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => (first + index) * step);
  }

  /**
   * Something flat that faces the cab. It is drawn in metres from its foot, with y downwards.
   * @param {number} along
   * @param {number} right
   * @param {(pen: CanvasRenderingContext2D) => void} draw
   * @returns {Upright}
   */
  cutOut(along, right, draw) {
    return {
      along,
      draw: () => {
        if (along < this.nearest) return;
        this.pen.translate(...this.project([along, right, 0]));
        this.pen.scale(this.scale(along), this.scale(along));
        draw(this.pen);
      },
    };
  }

  /** @param {Upright[]} uprights */
  drawFarToNear(uprights) {
    const inRange = uprights.filter(({ along }) => along <= this.furthest);
    for (const { along, draw } of inRange.sort((one, other) => other.along - one.along)) {
      this.pen.save();
      this.pen.globalAlpha = Math.min(1, (this.furthest - along) / HAZE);
      draw();
      this.pen.restore();
    }
  }
}

/**
 * A rectangle of a cut-out.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 * @param {number[]} place its middle to the right, its width, and the heights of its bottom and its top
 * @param {number | number[]} radius
 */
export function slab(pen, colour, [right, width, bottom, top], radius = 0) {
  pen.beginPath();
  pen.roundRect(right - width / 2, -top, width, top - bottom, radius);
  pen.fillStyle = colour;
  pen.fill();
}

/**
 * A circle of a cut-out.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 * @param {number[]} place
 */
export function disc(pen, colour, [right, up, radius]) {
  slab(pen, colour, [right, 2 * radius, up - radius, up + radius], radius);
}

/**
 * Painted letters on a cut-out, squeezed to a width.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 * @param {string} words
 * @param {number[]} place
 */
export function lettering(pen, colour, words, [right, up, height, width]) {
  if (height * pen.getTransform().a < SMALLEST_LETTERS) return;
  // Browsers round and limit small font sizes.
  const shrink = height / 20;
  pen.save();
  pen.translate(right, -up);
  pen.scale(shrink, shrink);
  Object.assign(pen, { font: "bold 20px sans-serif", textAlign: "center", textBaseline: "middle" });
  pen.fillStyle = colour;
  pen.fillText(words, 0, 1, width / shrink);
  pen.restore();
}
