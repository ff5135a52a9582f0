// The whole face of the display.

import { byId } from "../../lab/page/link.js";
import { buttonFace, RIGHT } from "./buttons.js";
import { Finger } from "./finger.js";
import { AREAS, centre, frame, INK, ink, label, sunken } from "./grid.js";
import { Motion } from "./motion.js";
import { planningArea } from "./planning.js";
import { group, paint, rect } from "./shapes.js";
import { speedAndDistance } from "./speed.js";
import { symbol } from "./symbols.js";
import { subWindow } from "./window.js";

/** @import { Box, Shape } from "./shapes.js" */
/** @import { Frame, Screen } from "./view.js" */

/** @type {Box} */
const FACE = [0, -15, 640, 480];
const TICKS_PER_SECOND = 10;
/** 8.1.1.4: C2 has no border of its own. */
const BACKDROP = group(
  {},
  rect(FACE, INK.BACKGROUND),
  ...Object.entries(AREAS).map(([name, box]) => name !== "C2" && sunken(box)),
);
/** For each step of the brightness. At the median the colours are those of table 4. */
const LUMINANCES = [0.45, 0.7, 1, 1.15, 1.3];
/** @type {Record<string, {onboard: string, lab: string}>} */
const FAILURES = {
  en: { onboard: "No connection to the ETCS on-board", lab: "No connection to the simulation" },
  nl: { onboard: "Geen verbinding met de ETCS-treinapparatuur", lab: "Geen verbinding met de simulatie" },
};
/** Text messages are set this narrow, so that 24 bold characters fit beside the time. */
const NARROW = 0.86;

export class Face {
  #motion = new Motion();
  finger = new Finger(() => this.#draw());
  /** @type {{screen: Screen, tick: number} | undefined} While the display works. */
  #shown;
  /** @type {Shape | undefined} All that changes only with a frame or a finger. */
  #still;
  #request = 0;

  /** @param {Frame} frame */
  show(frame) {
    const { screen, gauge } = frame.view;
    if (screen?.lit) byId("dmi").lang = screen.language;
    const luminance = LUMINANCES[(screen?.brightness ?? 0) - 1] ?? 1;
    byId("face").style.filter = luminance === 1 ? "" : `brightness(${luminance})`;
    this.#motion.aim(frame);
    if (!screen?.lit || screen.failed) return this.#blank(screen?.failed ? "onboard" : undefined);
    Object.assign(byId("dmi").dataset, {
      state: "working",
      mode: screen.mode.replace("MODE_", ""),
      window: screen.window?.id ?? "",
      speed: gauge?.speedDigits ?? 0,
      status: gauge?.status.replace("STATUS_", "") ?? "",
    });
    this.#shown = { screen, tick: frame.tick };
    this.#draw();
  }

  #draw() {
    this.#still = this.#shown && stillParts(this.#shown.screen, this.#shown.tick, this.finger);
    this.#paint();
  }

  showLabLost() {
    this.#blank("lab");
  }

  /** @param {"onboard" | "lab" | undefined} lost */
  #blank(lost) {
    this.#still = this.#shown = undefined;
    const { dataset, lang } = byId("dmi");
    Object.assign(dataset, { state: lost ? "failed" : "dark", mode: "", window: "", speed: "", status: "" });
    const words = lost && (FAILURES[lang] ?? FAILURES.en)[lost];
    paint(byId("face"), [
      rect(FACE, INK.BLACK),
      group(
        {},
        words !== undefined && symbol("mode-SF", [320, 180], INK.RED, 2),
        words !== undefined && label(words, 320, 250, { fill: INK.WHITE, anchor: "middle" }),
      ),
    ]);
  }

  #paint() {
    cancelAnimationFrame(this.#request);
    if (!this.#still) return;
    // Asked first, so that the last painting is of the values at rest.
    if (this.#motion.isMoving) this.#request = requestAnimationFrame(() => this.#paint());
    const { gauge, planning } = this.#motion;
    const moving = group({}, gauge && speedAndDistance(gauge), planning && planningArea(planning, gauge));
    paint(byId("face"), [BACKDROP, moving, this.#still]);
  }
}

/**
 * @param {Screen} screen
 * @param {number} tick
 * @param {Finger} finger
 */
function stillParts(screen, tick, finger) {
  const { window, buttons } = screen;
  const isTyped = buttons.some(({ id }) => id === "key-delete");
  return group(
    {},
    group(
      {},
      ...screen.symbols.map(({ area, name, colour }) =>
        symbol(name, centre(AREAS[area]), ink(colour), area === "C1" && name === "mode-SR" ? 46 / 32 : 1)
      ),
    ),
    group({ id: "texts" }, ...screen.lines.map(textLine)),
    label(timeOf(tick), ...centre(AREAS.G13), { anchor: "middle", width: AREAS.G13[2] - 6 }),
    buttons.some(({ id }) => id === "track-ahead-free") && trackAheadFree(),
    window && subWindow(window, isTyped ? finger.letters : undefined),
    group({}, ...buttons.map((button) => buttonFace(button, screen, button.id === finger.pressed))),
  );
}

/**
 * 8.4.3.4. A run has no time of day, so it begins at midnight.
 * @param {number} tick
 */
function timeOf(tick) {
  return new Date(1000 * tick / TICKS_PER_SECOND).toISOString().slice(11, 19);
}

/**
 * 8.2.3.4.6.
 * @param {Screen["lines"][number]} line
 * @param {number} row
 */
function textLine({ tick, text, bold }, row) {
  const [left, top, width] = AREAS["E5-E9"];
  const [indent, y] = [48, top + 10 + 20 * row];
  return group(
    {},
    tick !== undefined &&
      label(timeOf(Number(tick)).slice(0, 5), left + 3, y, { height: 10, fill: INK.WHITE }),
    group(
      { transform: `translate(${left + indent} 0) scale(${NARROW} 1)` },
      label(text, 0, y, { fill: INK.WHITE, bold, width: (width - indent - 3) / NARROW }),
    ),
  );
}

/** The question part (8.2.3.3). */
function trackAheadFree() {
  /** @type {Box} */
  const box = [RIGHT, 50, 162, 50];
  return group(
    {},
    rect(box, INK.DARK_GREY),
    frame(box),
    symbol("track-ahead-free", centre(box), INK.GREY),
  );
}
