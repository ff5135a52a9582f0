// A trainee's screen on the trainer's desk. It is the seat's own page, which can only watch.

import { actionButton, byId, element, rebuilder, withKey } from "./link.js";

/** The page is laid out at this size, and shrunk to fit. */
const [WIDTH, HEIGHT] = [1280, 800];

export class Screens {
  #path = "/driver/0";
  /** @type {[string, string][]} */
  #seats = [];
  #drawChoice = rebuilder(
    byId("watched"),
    (/** @type {{seats: [string, string][], chosen: string}} */ { seats, chosen }) =>
      seats.map(([path, name]) =>
        actionButton(name, () => this.choose(path), { "aria-pressed": `${path === chosen}` })
      ),
  );
  #drawScreen = rebuilder(byId("screen"), (/** @type {string} */ path) => {
    const size = { width: `${WIDTH}`, height: `${HEIGHT}` };
    return path
      ? [element("iframe", { src: withKey(`${path}?watch`), title: "The trainee's screen", ...size })]
      : [];
  });

  constructor() {
    const box = byId("screen");
    const fit = () =>
      box.style.setProperty("--fit", `${Math.min(box.clientWidth / WIDTH, box.clientHeight / HEIGHT)}`);
    new ResizeObserver(fit).observe(box);
  }

  /** @param {import("./overview.js").SeatRow[]} seats */
  offer(seats) {
    this.#seats = seats.map(({ path, name }) => [path, name]);
    this.choose(seats.some(({ path }) => path === this.#path) ? this.#path : seats[0].path);
  }

  /** @param {string} path */
  choose(path) {
    this.#path = path;
    this.draw();
  }

  /** A screen that is out of sight is closed, so that it costs nothing. */
  draw() {
    this.#drawChoice({ seats: this.#seats, chosen: this.#path });
    this.#drawScreen(byId("pane-screens").hidden ? "" : this.#path);
  }
}
