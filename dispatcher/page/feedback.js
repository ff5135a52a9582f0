// Asks before a dangerous command, and shows a refusal where its command was given.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";

/** @import { Point } from "./messages.js" */

/** From the bubble to its place: enough to leave the track beside a board in sight. */
const CLEARANCE = 36;
const EDGE = 8;

/**
 * @param {string} what
 * @param {string} warning
 * @param {() => void} action
 */
export function askFirst(what, warning, action) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("confirmation"));
  setText(byId("confirmation-what"), what);
  setText(byId("confirmation-warning"), warning);
  dialog.returnValue = "";
  dialog.onclose = () => dialog.returnValue === "yes" && action();
  dialog.showModal();
}

export class Bubble {
  /** Where the user last pressed, with a pointer or a key. */
  attention = { x: innerWidth / 2, y: innerHeight / 2 };
  #node = byId("refusal");

  constructor() {
    addEventListener("pointerdown", ({ clientX, clientY }) => {
      this.attention = { x: clientX, y: clientY };
      this.hide();
    }, { capture: true });
    addEventListener("keydown", ({ key, target }) => {
      if (key === "Escape") this.hide();
      if (!["Enter", " "].includes(key) || !(target instanceof Element)) return;
      const { x, y, width, height } = target.getBoundingClientRect();
      this.attention = { x: x + width / 2, y: y + height / 2 };
      this.hide();
    }, { capture: true });
  }

  /**
   * @param {string} what
   * @param {string} why
   * @param {Point} at
   */
  show(what, why, at = this.attention) {
    const node = this.#node;
    node.hidden = false;
    setText(byId("refusal-what"), what);
    setText(byId("refusal-why"), why.charAt(0).toUpperCase() + why.slice(1));
    node.style.left = "0";
    const { offsetWidth: width, offsetHeight: height } = node;
    const left = Math.max(Math.min(at.x - width / 2, innerWidth - width - EDGE), EDGE);
    const above = at.y - CLEARANCE - height;
    Object.assign(node.style, {
      left: `${left}px`,
      top: `${above < EDGE ? at.y + CLEARANCE : above}px`,
    });
  }

  hide() {
    this.#node.hidden = true;
  }
}
