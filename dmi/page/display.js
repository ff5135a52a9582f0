// The whole face of the display.

import { byId } from "../../lab/page/link.js";
import { buttonFace, promptArea, RIGHT } from "./buttons.js";
import { AREAS, centre, INK, ink, label, sunken } from "./grid.js";
import { planningArea } from "./planning.js";
import { group, paint, rect } from "./shapes.js";
import { speedAndDistance } from "./speed.js";
import { symbol } from "./symbols.js";
import { subWindow } from "./window.js";

/** @import { Box } from "./shapes.js" */
/** @import { Frame, Screen } from "./view.js" */

/** @type {Box} */
const FACE = [0, -15, 640, 480];
const TICKS_PER_SECOND = 10;
/** 8.1.1.4: C2 has no border of its own. */
const BORDERS = group({}, ...Object.entries(AREAS).map(([name, box]) => name !== "C2" && sunken(box)));

/** @param {Frame} frame */
export function drawDisplay(frame) {
  const { screen, gauge } = frame.view;
  const working = screen?.lit && !screen.failed;
  Object.assign(byId("dmi").dataset, {
    state: working ? "working" : screen?.failed ? "failed" : "dark",
    mode: working ? screen.mode.replace("MODE_", "") : "",
    window: screen?.window?.id ?? "",
    speed: working ? gauge?.speedDigits ?? 0 : "",
    status: working ? gauge?.status.replace("STATUS_", "") ?? "" : "",
  });
  paint(byId("face"), [working ? litFace(frame, screen) : blankFace(Boolean(screen?.failed))]);
}

/** @param {boolean} failed */
function blankFace(failed) {
  return group(
    {},
    rect(FACE, INK.BLACK),
    failed && symbol("mode-SF", [320, 180], INK.RED, 2),
    failed && label("No connection to the ETCS on-board", 320, 250, { fill: INK.WHITE, anchor: "middle" }),
  );
}

/**
 * @param {Frame} frame
 * @param {Screen} screen
 */
function litFace({ view: { gauge, planning }, tick }, screen) {
  const { window, prompt, buttons } = screen;
  return group(
    {},
    rect(FACE, INK.BACKGROUND),
    BORDERS,
    gauge && gauge.dialKmh > 0 && speedAndDistance(gauge),
    planning && planning.rangeM > 0 && planningArea(planning, gauge?.indicationM),
    group(
      {},
      ...screen.symbols.map(({ area, name, colour }) =>
        symbol(name, centre(AREAS[area]), ink(colour), area === "C1" && name === "mode-SR" ? 46 / 32 : 1)
      ),
    ),
    group({ id: "texts" }, ...screen.lines.map(textLine)),
    label(minutesAndSeconds(tick), ...centre(AREAS.G13), { anchor: "middle" }),
    buttons.some(({ id }) => id === "track-ahead-free") && trackAheadFree(),
    window && subWindow(window),
    group({}, ...buttons.map((button) => buttonFace(button, screen))),
    prompt && flashingFrame(promptArea(prompt)),
  );
}

/**
 * A run has no time of day, so its own clock stands in for the local time.
 * @param {number} tick
 */
function minutesAndSeconds(tick) {
  const seconds = Math.floor(tick / TICKS_PER_SECOND);
  return [Math.floor(seconds / 60), seconds % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/**
 * 8.2.3.4.6.
 * @param {Screen["lines"][number]} line
 * @param {number} row
 */
function textLine({ tick, text, bold }, row) {
  const [left, top] = AREAS["E5-E9"];
  const y = top + 10 + 20 * row;
  return group(
    {},
    tick !== undefined && label(minutesAndSeconds(Number(tick)), left + 3, y, { height: 9, fill: INK.WHITE }),
    label(text, left + 43, y, { height: 10.5, fill: INK.WHITE, bold }),
  );
}

/** The question part (8.2.3.3). */
function trackAheadFree() {
  /** @type {Box} */
  const box = [RIGHT, 50, 162, 50];
  return group(
    {},
    rect(box, INK.DARK_GREY, { stroke: INK.MEDIUM_GREY }),
    symbol("track-ahead-free", centre(box), INK.GREY),
  );
}

/**
 * 5.1.1.3.
 * @param {Box} box
 */
function flashingFrame([x, y, width, height]) {
  return rect([x + 1, y + 1, width - 2, height - 2], "none", {
    class: "flashing",
    stroke: INK.YELLOW,
    "stroke-width": 2,
  });
}
