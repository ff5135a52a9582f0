// Level crossings: on the diagram, in words, and what can be done with them.

import { pressable, setAttributes, shape } from "./dom.js";
import { byZoom } from "./equipment.js";
import { facing, locate } from "./geometry.js";
import { shortened, sizeOf } from "./label.js";
import { named } from "./places.js";

/** @import { ConsoleView, CrossingStatus } from "./messages.js" */
/** @import { Context, Sheet } from "./subjects.js" */
/** @import { Action } from "./table.js" */
/** @import { Layer, Wall } from "./wall.js" */

/** @type {Record<string, string>} */
const PHASES = {
  CROSSING_PHASE_OPEN: "open",
  CROSSING_PHASE_CLOSING: "closing",
  CROSSING_PHASE_CLOSED: "closed",
};
/** The road on each side of a track, and the barriers across it. */
const [ROAD, BARRIERS] = ["M-5-15v11M5-15v11M-5 15v-11M5 15v-11", "M-8-9H8M-8 9H8"];

/**
 * @param {ConsoleView} view
 * @param {string} name
 */
function stateOf({ levelCrossings, orders }, name) {
  /** @type {Partial<CrossingStatus>} */
  const { phase = "", obstructed, failure, closedByHand } = named(levelCrossings, name)?.status ?? {};
  const defective = orders?.defectiveCrossings.includes(name);
  const trouble = obstructed ? "OBSTRUCTED" : defective ? "defective" : failure ? "failed" : "";
  return { phase: PHASES[phase] ?? "unknown", obstructed, failure, closedByHand, defective, trouble };
}

/**
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawCrossings({ diagram, controls, addLayer, addLabel }) {
  const layer = addLayer();
  const shows = diagram.levelCrossings.map(({ name, places }) => {
    const symbols = places.map(() =>
      layer.appendChild(
        shape(
          "g",
          {},
          shape("path", { class: "road", d: ROAD }),
          shape("path", { class: "barriers", d: BARRIERS }),
        ),
      )
    );
    const label = addLabel("crossing");
    setAttributes(label.node, { "data-crossing": name });
    pressable(label.node, () => controls.choose({ kind: "crossing", name }));

    /** @type {Layer} */
    const show = ({ view, drawn, zoom }) => {
      const { phase, trouble } = stateOf(view, name);
      const poses = places.map((place) => locate(drawn, place));
      symbols.forEach((symbol, line) =>
        setAttributes(symbol, { class: `crossing ${phase}`, transform: facing(poses[line]) })
      );
      const [isChosen, state] = [controls.isChosen("crossing", name), trouble || phase];
      setAttributes(label.node, {
        class: trouble ? "label undetected" : "label",
        "aria-pressed": isChosen,
        "aria-label": `Level crossing ${name}: ${state}`,
      });
      const anchor = poses.reduce((top, pose) => pose.y < top.y ? pose : top);
      /** @param {string[]} lines */
      const claim = (lines) => {
        const size = sizeOf(lines);
        const offsets = [-38, -58, 38, -78].flatMap((y) =>
          [0, 0.5, -0.5].map((shift) => ({ x: shift * size.x, y }))
        );
        return { label, anchor, lines, size, offsets };
      };
      return byZoom(claim(["LX"]), claim([shortened(name), state]), zoom, isChosen || trouble !== "");
    };
    return show;
  });
  return (scene) => shows.flatMap((show) => show(scene));
}

/** @type {(context: Context, name: string) => Sheet} */
export function crossing({ diagram, view }, name) {
  const { phase, obstructed, failure, closedByHand, defective } = stateOf(view, name);
  const control = named(diagram.levelCrossings, name)?.control;
  /** @type {(label: string, kind: string) => Action} */
  const work = (label, kind) => [label, { workCrossing: { name, kind } }];
  const facts = [
    `${control} control`,
    `${phase}${closedByHand ? " by hand" : ""}${obstructed ? ", and obstructed" : ""}`,
    failure ? `Failed: ${failure}` : "",
    defective ? "Declared defective: every train needs instruction 8" : "",
  ];
  return {
    title: `Level crossing ${name}`,
    facts: facts.filter(Boolean),
    actions: [
      closedByHand ? work("Release", "KIND_RELEASE") : work("Close by hand", "KIND_CLOSE"),
      defective
        ? ["Return to service", { returnToService: name }]
        : ["Declare defective", { declareDefective: name }],
      ...(control === "conventional" ? [work("Reset", "KIND_RESET")] : []),
    ],
  };
}
