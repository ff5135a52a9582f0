// Moves a report through its run: the map, each train's state, the latest events and the plots' cursors.

import { actionButton, byId, clockOf, element } from "./link.js";
import { drawMap } from "./map.js";

/** @typedef {import("./map.js").Placed & {kmh: number, mode: string, run: number}} Shot */

/**
 * @typedef {object} Film
 * @property {import("../../dispatcher/page/messages.js").Diagram} diagram
 * @property {[number, Shot][][]} units
 * @property {[number, import("./map.js").Picture][]} pictures
 * @property {number} end
 */

const PLAYING_SPEED = 10;
const LATEST_LINES = 5;

/** As it came, before anything below changes it. */
const source = `<!DOCTYPE html>\n${document.documentElement.outerHTML}`;
/** @type {Film} */
const film = JSON.parse(byId("film").textContent ?? "");

/** @param {string} text which begins with a time such as `10:02.5` */
function tickIn(text) {
  const [minutes, seconds] = text.split(":").map(parseFloat);
  return Math.round(minutes * 600 + seconds * 10);
}

/**
 * @template Entry
 * @param {[number, Entry][]} entries
 * @param {number} tick
 */
function entryAt(entries, tick) {
  return (entries.findLast(([since]) => since <= tick) ?? entries[0])[1];
}

const timelineLines = (document.querySelector("details pre")?.textContent ?? "").split("\n");
const slider = /** @type {HTMLInputElement} */ (
  element("input", { id: "moment", type: "range", max: `${film.end}`, "aria-label": "Moment of the run" })
);
const [shownClock, mapBox, states] = [
  element("output", { id: "clock" }),
  element("div"),
  element("p", { id: "states" }),
];
const latestLines = element("pre", { id: "latest" });
const showPicture = drawMap(mapBox, film.diagram);

/** @param {number} tick */
function goTo(tick) {
  slider.valueAsNumber = tick;
  shownClock.textContent = clockOf(slider.valueAsNumber);
  const units = film.units.map((shots) => entryAt(shots, tick));
  showPicture({ ...entryAt(film.pictures, tick), units });
  states.textContent = units.map(({ name, mode, kmh }) => `${name}: ${mode}, ${kmh} km/h`).join("  ·  ");
  latestLines.textContent = timelineLines.filter((line) => tickIn(line) <= tick).slice(-LATEST_LINES).join(
    "\n",
  );
  for (const cursor of document.querySelectorAll(".cursor")) {
    const value = units.find(({ name }) => name === cursor.getAttribute("data-unit"))?.run ?? tick / 600;
    cursor.setAttribute("transform", `translate(${value * Number(cursor.getAttribute("data-scale"))})`);
  }
}

let player = 0;
const playButton = actionButton("Play", () => {
  if (!player && slider.valueAsNumber >= film.end) goTo(0);
  setPlaying(!player);
});

/** @param {boolean} isPlaying */
function setPlaying(isPlaying) {
  clearInterval(player);
  const advance = () =>
    slider.valueAsNumber < film.end ? goTo(slider.valueAsNumber + PLAYING_SPEED) : setPlaying(false);
  player = isPlaying ? setInterval(advance, 100) : 0;
  playButton.textContent = isPlaying ? "Pause" : "Play";
}

function saveReport() {
  const href = URL.createObjectURL(new Blob([source], { type: "text/html" }));
  element("a", { href, download: `${document.title.replace(/[^\p{L}\p{N}]+/gu, " ").trim()}.html` }).click();
}

const rail = element("div", {}, slider);
for (const cell of document.querySelectorAll("td.m:not(:empty), td.x")) {
  const [time, row] = [cell.textContent ?? "", cell.parentElement?.innerText ?? ""];
  cell.replaceChildren(actionButton(time, () => {
    goTo(tickIn(time));
    mapBox.scrollIntoView({ block: "center" });
  }));
  if (!cell.matches(".x") && !row.includes("✗")) continue;
  const mark = element("i", { title: row }, "▼");
  mark.style.left = `calc(8px + (100% - 16px) * ${tickIn(time) / film.end})`;
  mark.addEventListener("click", () => goTo(tickIn(time)));
  rail.append(mark);
}
slider.addEventListener("input", () => goTo(slider.valueAsNumber));
byId("controls").append(
  playButton,
  rail,
  shownClock,
  actionButton("Save", saveReport, { id: "save" }),
  actionButton("Print", () => print()),
);
byId("replay").append(mapBox, states, latestLines);
goTo(film.end);
