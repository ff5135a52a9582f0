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

/**
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawOrders({ diagram, addLayer, addLabel }) {
  const layer = addLayer();
  setAttributes(layer, { transform: `translate(0 ${DROP})` });
  const bands = ["restriction", "emergency"].map((look) => layer.appendChild(shape("path", { class: look })));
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
    [restrictions, areas].forEach((kind, index) => {
      const parts = kind.flatMap((order) => order.stretches);
      setAttributes(bands[index], {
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
