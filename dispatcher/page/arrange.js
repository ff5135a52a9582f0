// Finds each label a place where it covers no other. What has no room is left out until the user zooms in.

/** @import { Box } from "./camera.js" */
/** @import { Label } from "./label.js" */
/** @import { Diagram, Point } from "./messages.js" */

/**
 * A wish for room. A label may have a small and a large one: the largest that is met is shown.
 * @typedef {object} Claim
 * @property {Label} label
 * @property {number} rank from `RANKS`
 * @property {Point} anchor what the label is about
 * @property {string[]} lines
 * @property {Point} size
 * @property {Point[]} offsets from the anchor to the label's middle, the best first
 * @property {number} [indent] moves the text aside for a symbol
 */

/** The order in which claims are met. */
export const RANKS = { urgent: 0, symbol: 1, name: 2, station: 3, train: 4, order: 5, minor: 6 };
/** Against a place, counted in places further down a claim's list. */
const COSTS = { onTrack: 30, outOfView: 200, eviction: 40, move: 3 };
const GAP = 2;
const CELL = 80;
/** Labels this far out of view are still placed, so that those in view stay put while the view moves. */
const BEYOND = 400;

/** @typedef {{claim: Claim, box: Box}} Placed */

/** @type {(a: Box, b: Box, gap: number) => boolean} */
const meet = (a, b, gap) =>
  a.left < b.right + gap && b.left < a.right + gap && a.top < b.bottom + gap && b.top < a.bottom + gap;

/** @type {(point: Point, box: Box, gap: number) => boolean} */
export const isNear = ({ x, y }, box, gap) => meet({ left: x, right: x, top: y, bottom: y }, box, gap);

/** @template {{box: Box}} Item */
class Grid {
  /** @type {Map<number, Item[]>} by column */
  #columns = new Map();

  /** @param {Item} item */
  add(item) {
    for (const column of this.#reached(item.box)) column.push(item);
  }

  /** @param {Box} box */
  under(box) {
    return this.#reached(box).flatMap((column) => column.filter((item) => meet(item.box, box, GAP)));
  }

  /** @param {Box} box */
  #reached({ left, right }) {
    const reached = [];
    for (let index = Math.floor((left - GAP) / CELL); index * CELL <= right + GAP; index++) {
      const column = this.#columns.get(index) ?? [];
      this.#columns.set(index, column);
      reached.push(column);
    }
    return reached;
  }
}

/**
 * Where the tracks lie, as boxes. A slanting track is a stair of them.
 * @param {Diagram} drawn
 */
export function trackBed(drawn) {
  /** @type {Grid<{box: Box}>} */
  const bed = new Grid();
  const half = 4;
  for (const { path } of drawn.tracks) {
    path.slice(1).forEach((to, index) => {
      const from = path[index];
      const steps = Math.min(Math.ceil(Math.abs(to.y - from.y) / (2 * half)), 100) || 1;
      /** @type {(axis: "x" | "y", step: number) => number[]} */
      const span = (axis, step) =>
        [step, step + 1].map((at) => from[axis] + (to[axis] - from[axis]) * at / steps).sort((a, b) => a - b);
      for (let step = 0; step < steps; step++) {
        const [[left, right], [top, bottom]] = [span("x", step), span("y", step)];
        bed.add({ box: { left, right, top: top - half, bottom: bottom + half } });
      }
    });
  }
  return bed;
}

/**
 * Meets the claims by rank. Only a train may push a label aside, and a minor label never lies on a track.
 * @param {Claim[]} claims
 * @param {ReturnType<typeof trackBed>} bed
 * @param {Box} window what is in view
 */
export function arrange(claims, bed, window) {
  /** @type {Map<Label, Placed>} */
  const placed = new Map();
  /** @type {Grid<Placed>} */
  const taken = new Grid();
  for (
    const claim of claims.filter((it) => isNear(it.anchor, window, BEYOND)).sort((a, b) => a.rank - b.rank)
  ) {
    const { label, rank, anchor, size, offsets } = claim;
    if ((placed.get(label)?.claim.size.x ?? 0) >= size.x) continue;
    const isTrain = rank === RANKS.train;
    let best;
    for (const [choice, offset] of offsets.entries()) {
      if (best && best.cost <= choice) break;
      const left = Math.round(anchor.x + offset.x - size.x / 2);
      const top = Math.round(anchor.y + offset.y - size.y / 2);
      const box = { left, top, right: left + size.x, bottom: top + size.y };
      const rivals = taken.under(box).filter((it) =>
        it.claim.label !== label && placed.get(it.claim.label) === it
      );
      const isOnTrack = bed.under(box).length > 0;
      const gives = (/** @type {Placed} */ it) => isTrain && ![RANKS.urgent, rank].includes(it.claim.rank);
      if (!rivals.every(gives) || (isOnTrack && rank === RANKS.minor)) continue;
      const isCut = left < window.left || top < window.top || box.right > window.right ||
        box.bottom > window.bottom;
      const cost = choice + COSTS.eviction * rivals.length + COSTS.onTrack * Number(isOnTrack) +
        COSTS.outOfView *
          Number(
            isCut && isNear(anchor, window, 0) && [RANKS.station, RANKS.train, RANKS.order].includes(rank),
          ) +
        COSTS.move * Number(isTrain && choice !== label.choice);
      if (!best || cost < best.cost) best = { cost, choice, box, rivals };
    }
    if (!best) continue;
    for (const rival of best.rivals) placed.delete(rival.claim.label);
    const entry = { claim, box: best.box };
    placed.set(label, entry);
    taken.add(entry);
    label.choice = best.choice;
  }
  return placed;
}
