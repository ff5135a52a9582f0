// Each train at the place that it last reported, with its authority.

import { pressable, setAttributes, shape } from "./dom.js";
import { facing, locate, stretch } from "./geometry.js";
import { shortened, sizeOf } from "./label.js";
import { RANKS } from "./arrange.js";
import { ageOf, isStale, modeOf, speedOf } from "./messages.js";

/** @import { Claim } from "./arrange.js" */
/** @import { Diagram, TrackPosition, Train } from "./messages.js" */
/** @import { Layer, Scene, Wall } from "./wall.js" */

/** An authority is drawn this far above its track. */
const AUTHORITY_LIFT = 9;
/** Below this zoom a label gives only the name, unless something is wrong or the train is chosen. */
const FULL_LABEL = 0.22;
/** From a track to the near edge of a label. */
const DISTANCES = [12, 34, 56, 78, 112];

/**
 * @param {Wall} wall
 * @returns {Layer}
 */
export function drawTrains(wall) {
  const layer = wall.addLayer();
  /** @type {Map<string, ReturnType<typeof drawTrain>>} */
  const drawn = new Map();
  return (scene) => {
    for (const [name, { remove }] of drawn) {
      if (scene.view.trains.some((train) => train.name === name && train.front)) continue;
      remove();
      drawn.delete(name);
    }
    return scene.view.trains.flatMap((train) => {
      if (!train.front) return [];
      const own = drawn.get(train.name) ?? drawTrain(wall, layer, train.name);
      drawn.set(train.name, own);
      return [own.show(scene, train, train.front)];
    });
  };
}

/**
 * @param {Wall} wall
 * @param {SVGElement} layer
 * @param {string} name
 */
function drawTrain({ controls, addLabel, removeLabel }, layer, name) {
  const authority = shape("path", { class: "authority" });
  const end = shape("path", { class: "authority", d: "M0-6V6M-7-4L-1 0L-7 4" });
  const onSight = shape("path", { class: "on-sight-from", d: "M-4 0l4-4l4 4l-4 4z" });
  const body = shape("path", { class: "body" });
  const head = shape("path", { class: "head", d: "M1 0L-11-8V8z" });
  const lifted = shape("g", { transform: `translate(0 ${-AUTHORITY_LIFT})` }, authority, end, onSight);
  const node = layer.appendChild(shape("g", {}, lifted, body, head));
  const label = addLabel("train");
  setAttributes(label.node, { "data-train": name });
  pressable(label.node, () => controls.choose({ kind: "train", name }));

  /** @type {(scene: Scene, train: Train, front: TrackPosition) => Claim} */
  const show = ({ drawn, tick, zoom }, train, front) => {
    const anchor = locate(drawn, front);
    const rearM = front.atM + (front.down ? train.lengthM : -train.lengthM);
    setAttributes(head, { transform: facing(anchor) });
    setAttributes(body, { d: stretch(drawn, front.track, front.atM, rearM) });
    setAttributes(authority, { d: authorityPath(drawn, train, front) });
    mark(drawn, end, train.endOfAuthority);
    mark(drawn, onSight, train.onSightFrom);

    const isChosen = controls.isChosen("train", name);
    const doubt = isStale(train, tick) &&
      `${train.connected ? "silent" : "no radio"} ${ageOf(train, tick)} s`;
    const isTrouble = Boolean(doubt) || ["MODE_TR", "MODE_PT", "MODE_SF"].includes(train.mode);
    setAttributes(label.node, { class: isTrouble ? "label trouble" : "label", "aria-pressed": isChosen });
    const lines = [anchor.dx < 0 ? `◀ ${shortened(name)}` : `${shortened(name)} ▶`];
    if (zoom >= FULL_LABEL || isChosen || isTrouble) lines.push(`${modeOf(train)} ${speedOf(train)}`);
    if (doubt) lines.push(`! ${doubt}`);
    const size = sizeOf(lines, 10);
    // Behind the head first, so that the labels of trains that stand nose to nose do not meet.
    const behind = -Math.sign(anchor.dx) * (size.x / 2 + 2);
    const offsets = DISTANCES.flatMap((away) =>
      [behind, 0, -behind].flatMap((x) => [-1, 1].map((side) => ({ x, y: side * (away + size.y / 2) })))
    );
    return { label, rank: RANKS.train, anchor, lines, size, offsets };
  };
  const remove = () => {
    node.remove();
    removeLabel(label);
  };
  return { show, remove };
}

/**
 * @param {Diagram} diagram
 * @param {SVGElement} marker
 * @param {TrackPosition | undefined} place
 */
function mark(diagram, marker, place) {
  setAttributes(
    marker,
    place ? { visibility: "visible", transform: facing(locate(diagram, place)) } : { visibility: "hidden" },
  );
}

/**
 * @param {Diagram} diagram
 * @param {Train} train
 * @param {TrackPosition} front
 */
function authorityPath(diagram, { authorityTracks, endOfAuthority: end }, front) {
  if (!end) return "";
  return authorityTracks.map((track) => {
    const [first, last] = [track === front.track, track === end.track];
    if (first && last) return stretch(diagram, track, front.atM, end.atM);
    if (first) return stretch(diagram, track, front.atM, front.down ? 0 : Infinity);
    if (last) return stretch(diagram, track, end.down ? Infinity : 0, end.atM);
    return stretch(diagram, track);
  }).join("");
}
