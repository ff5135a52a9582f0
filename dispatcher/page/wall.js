// The track diagram: puts its layers together, and draws them through the camera.

import { byId } from "../../lab/page/link.js";
import { drawCrossings } from "./crossings.js";
import { setAttributes, shape } from "./dom.js";
import { drawEquipment } from "./equipment.js";
import { locate } from "./geometry.js";
import { Label } from "./label.js";
import { arrange, trackBed } from "./arrange.js";
import { drawNames } from "./names.js";
import { drawOrders } from "./orders.js";
import { drawOverview } from "./overview.js";
import { drawTracks } from "./tracks.js";
import { drawTrains } from "./trains.js";

/** @import { Box, Camera } from "./camera.js" */
/** @import { Controls } from "./controls.js" */
/** @import { Claim } from "./arrange.js" */
/** @import { ConsoleView, Diagram } from "./messages.js" */

/**
 * @typedef {object} Scene
 * @property {ConsoleView} view
 * @property {number} tick
 * @property {Diagram} drawn the diagram in pixels, which is a new object only after a zoom
 * @property {number} zoom
 * @property {Box} window what is in view
 *
 * @typedef {object} Wall what a layer is made from
 * @property {Diagram} diagram
 * @property {Controls} controls
 * @property {() => SVGElement} addLayer
 * @property {(kind: string) => Label} addLabel
 * @property {(label: Label) => void} removeLabel
 *
 * @typedef {(scene: Scene) => Claim[]} Layer draws itself, and asks for room for its labels
 */

/** Below this zoom the tracks have no room for fine detail. */
const DETAIL = 0.35;

/**
 * @param {Diagram} diagram
 * @param {Camera} camera
 * @param {Controls} controls
 * @returns {(view: ConsoleView, tick: number) => void}
 */
export function drawWall(diagram, camera, controls) {
  const [lines, leaders, plates] = [shape("g"), shape("g"), shape("g")];
  const svg = shape("svg", { id: "diagram" }, lines, leaders, plates);
  byId("viewport").append(svg);
  /** @type {Set<Label>} */
  const labels = new Set();
  /** @type {Wall} */
  const wall = {
    diagram,
    controls,
    addLayer: () => lines.appendChild(shape("g")),
    addLabel(kind) {
      const label = new Label();
      for (const part of [label.node, label.leader]) setAttributes(part, { "data-kind": kind });
      labels.add(label);
      leaders.append(label.leader);
      plates.append(label.node);
      return label;
    },
    removeLabel(label) {
      labels.delete(label);
      for (const part of [label.node, label.leader]) part.remove();
    },
  };
  const layers = [drawTracks, drawOrders, drawEquipment, drawCrossings, drawNames, drawTrains].map((draw) =>
    draw(wall)
  );
  const showOverview = drawOverview(diagram, camera);
  let [drawn, bed, drawnAt] = [diagram, trackBed(diagram), { x: 1, y: 1 }];

  return (view, tick) => {
    const followed = view.trains.find((train) => train.name === camera.following)?.front;
    if (followed) camera.keepUp(locate(diagram, followed));
    const { scale, window, size } = camera;
    if (scale.x !== drawnAt.x || scale.y !== drawnAt.y) {
      const tracks = diagram.tracks.map((track) => ({
        ...track,
        path: track.path.map(({ x, y }) => ({ x: x * scale.x, y: y * scale.y })),
      }));
      drawn = { ...diagram, tracks };
      [bed, drawnAt] = [trackBed(drawn), scale];
    }
    setAttributes(svg, {
      viewBox: `${window.left} ${window.top} ${size.x} ${size.y}`,
      width: size.x,
      height: size.y,
      class: scale.x < DETAIL ? "far" : "",
      "data-zoom": scale.x,
    });
    const placed = arrange(
      layers.flatMap((layer) => layer({ view, tick, drawn, zoom: scale.x, window })),
      bed,
      window,
    );
    for (const label of labels) label.draw(placed.get(label));
    showOverview(view);
  };
}
