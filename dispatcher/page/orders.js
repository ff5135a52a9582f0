// Speed restrictions and emergency stop areas on the diagram, and the words for a section that is out of use.

import { setAttributes, shape } from "./dom.js";
import { locate, stretch } from "./geometry.js";
import { sizeOf } from "./label.js";
import { isNear, RANKS } from "./arrange.js";
import { tracksOf } from "./places.js";

/** @import { Label } from "./label.js" */
/** @import { Layer, Wall } from "./wall.js" */

/** A band is drawn this far below its track. */
const DROP = 9;
/** Restrictions that share a track are drawn this far apart. */
const LANE = 5;

/**
 * @template {{stretches: {track: number}[]}} Order
 * @param {Order[]} orders
 * @returns {Order[][]} no two in a lane have a track in common
 */
function inLanes(orders) {
  /** @type {Order[][]} */
  const lanes = [];
  for (const order of orders) {
    const tracks = new Set(order.stretches.map(({ track }) => track));
    const free = lanes.find((lane) =>
      !lane.some((it) => it.stretches.some(({ track }) => tracks.has(track)))
    );
    if (free) free.push(order);
    else lanes.push([order]);
  }
  return lanes;
}

/**
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawOrders({ diagram, addLayer, addLabel }) {
  const layer = addLayer();
  setAttributes(layer, { transform: `translate(0 ${DROP})` });
  /** @type {Element[]} the emergency stop areas, and then each lane of restrictions */
  const bands = [layer.appendChild(shape("path", { class: "emergency" }))];
  /** @param {number[]} tracks */
  const whole = (tracks) => tracks.map((track) => ({ track, fromM: 0, toM: diagram.tracks[track].lengthM }));
  /** @type {Label[]} */
  const labels = [];

  return ({ view: { orders, sections }, drawn, window }) => {
    const restrictions = (orders?.restrictions ?? []).map(({ stretches, speedKmh }) => ({
      words: `${speedKmh} km/h`,
      stretches,
    }));
    const areas = (orders?.emergencyStops ?? []).map(({ tracks }) => ({
      words: "STOP",
      stretches: whole(tracks),
    }));
    const outOfUse = sections.filter((it) => it.blocked || it.unswept).map(({ name, blocked }) => ({
      words: blocked ? "blocked" : "not swept",
      stretches: whole(tracksOf(diagram, { kind: "section", name })),
    }));
    const lanes = [areas, ...inLanes(restrictions)];
    while (bands.length < lanes.length) {
      const transform = `translate(0 ${LANE * (bands.length - 1)})`;
      bands.push(layer.insertBefore(shape("path", { class: "restriction", transform }), bands[0]));
    }
    bands.forEach((band, index) => {
      const parts = (lanes[index] ?? []).flatMap((order) => order.stretches);
      setAttributes(band, {
        d: parts.map((it) => stretch(drawn, it.track, it.fromM, it.toM)).join(""),
      });
    });
    return [...areas, ...restrictions, ...outOfUse].flatMap(({ words, stretches }, index) => {
      // At the longest stretch in view.
      const anchor = stretches.toSorted((a, b) => (b.toM - b.fromM) - (a.toM - a.fromM))
        .map(({ track, fromM, toM }) => locate(drawn, { track, atM: (fromM + toM) / 2, down: false }))
        .find((middle) => isNear(middle, window, 0));
      if (!anchor) return [];
      const size = sizeOf([words]);
      const offsets = [24, 44, -24, -44, 64, -64].flatMap((y) =>
        [0, -0.5, 0.5, -1.5, 1.5].map((shift) => ({ x: shift * size.x, y }))
      );
      return [{
        label: labels[index] ??= addLabel("order"),
        rank: RANKS.order,
        anchor,
        lines: [words],
        size,
        offsets,
      }];
    });
  };
}
