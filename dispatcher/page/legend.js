// The key to the diagram's lines and symbols.

import { byId, element } from "../../lab/page/link.js";
import { shape } from "./dom.js";

const LINES = [
  ["clear", "rail"],
  ["occupied", "rail occupied"],
  ["route being set", "rail", "route setting"],
  ["normal route", "rail", "route normal"],
  ["on-sight route", "rail", "route on-sight"],
  ["shunting route", "rail", "route shunting"],
  ["overlap", "rail", "route overlap"],
  ["route held", "rail", "route held"],
  ["blocked", "mark blocked", "rail"],
  ["not swept", "mark unswept", "rail"],
  ["speed restriction", "restriction"],
  ["emergency stop area", "emergency"],
  ["tunnel", "tunnel", "rail"],
  ["bridge", "bridge", "rail"],
  ["RBC or level border", "border"],
];

const SYMBOLS = [
  ["authority, and its end", ["authority", "M0 9H38M38 3V15M31 5L37 9L31 13"]],
  ["On Sight from here", ["authority", "M0 9H40"], ["on-sight-from", "M16 9l4-4l4 4l-4 4z"]],
  ["a train's head", ["head", "M28 9L16 2V16z"]],
  ["points locked", ["rail", "M0 9H40"], ["lock", "M13 9a7 7 0 1 0 14 0a7 7 0 1 0-14 0"]],
  ["level crossing, open", ["rail", "M0 9H40"], ["road", "M15 0v6M25 0v6M15 12v6M25 12v6"]],
  ["level crossing, closed", ["rail", "M0 9H40"], ["road", "M15 0v6M25 0v6M15 12v6M25 12v6"], [
    "barriers",
    "M12 3H28M12 15H28",
  ]],
  ["board, no route", ["arrow", "M15 4l10 5l-10 5z"]],
  ["board, route set", ["arrow set", "M15 4l10 5l-10 5z"]],
];

export function drawLegend() {
  /** @type {(words: string, paths: string[][]) => HTMLElement} */
  const entry = (words, paths) => {
    const sample = paths.map(([look, d]) => shape("path", { class: look, d }));
    return element("li", {}, shape("svg", { width: 40, height: 18 }, ...sample), words);
  };
  byId("legend-entries").append(
    ...LINES.map(([words, ...looks]) => entry(words, looks.map((look) => [look, "M0 9H40"]))),
    ...SYMBOLS.map(([words, ...paths]) => entry(String(words), /** @type {string[][]} */ (paths))),
  );
}
