// Speed restrictions and emergency stop areas on the diagram.

import { keyedList, shape } from "./dom.js";
import { locate, stretch } from "./geometry.js";

/** @import { ConsoleView, Diagram } from "./messages.js" */

/** @typedef {{look: string, words: string, track: number, fromM: number, toM: number}} Band */

/** A band is drawn this far below its track. */
const DROP = 10;

/**
 * @param {SVGElement} svg
 * @param {Diagram} diagram
 * @returns {(view: ConsoleView) => void}
 */
export function drawOrders(svg, diagram) {
  const layer = svg.appendChild(shape("g", { transform: `translate(0 ${DROP})` }));
  const show = keyedList(
    layer,
    (band) => JSON.stringify(band),
    (/** @type {Band} */ { look, words, track, fromM, toM }) => {
      const { x, y } = locate(diagram, { track, atM: (fromM + toM) / 2, down: false });
      const line = shape("path", { class: look, d: stretch(diagram, track, fromM, toM) });
      return {
        node: shape("g", {}, line, shape("text", { class: "band", x, y: y + 2 * DROP }, words)),
        show() {},
      };
    },
  );
  return ({ orders }) => {
    const restrictions = (orders?.restrictions ?? []).flatMap(({ stretches, speedKmh }) =>
      stretches.map((part) => ({ look: "restriction", words: `${speedKmh} km/h`, ...part }))
    );
    const areas = (orders?.emergencyStops ?? []).flatMap(({ tracks }) =>
      tracks.map((track) => ({
        look: "emergency",
        words: "STOP",
        track,
        fromM: 0,
        toM: diagram.tracks[track].lengthM,
      }))
    );
    show([...new Map([...restrictions, ...areas].map((band) => [JSON.stringify(band), band])).values()]);
  };
}
