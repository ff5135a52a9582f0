// The touch layer over the display, and the gestures that run on a person's time and not the railway's.

import { byId } from "../../lab/page/link.js";
import { keepButtons, keyOf } from "./button-list.js";
import { placeOf } from "./buttons.js";

/** @import { Screen } from "./view.js" */

/** 5.3.2.6.6 and 10.3.2.5. */
const [HOLD_MS, SAME_KEY_MS] = [2000, 2000];
const ID = "data-button";
const NEXT_LETTER = "key-next-letter";

export class TouchScreen {
  /** @type {Screen | undefined} */
  #screen;
  #held = { id: "", since: 0 };
  #tapped = { id: "", at: 0 };
  #send;
  #hint;

  /**
   * @param {(input: object) => void} send takes a `CabInput`
   * @param {(text: string) => void} hint
   */
  constructor(send, hint) {
    this.#send = send;
    this.#hint = hint;
    const layer = byId("touch");
    layer.addEventListener("pointerdown", (event) => this.#startHold(keyOf(event, ID)));
    layer.addEventListener("keydown", (event) => event.repeat || this.#startHold(keyOf(event, ID)));
    layer.addEventListener("click", (event) => this.#tap(keyOf(event, ID)));
    // A browser makes a menu of a long touch, and no click.
    layer.addEventListener("contextmenu", (event) => event.preventDefault());
    layer.addEventListener("pointerup", (event) => {
      const stillOnIt = document.elementFromPoint(event.clientX, event.clientY) === event.target;
      if (stillOnIt) this.release(keyOf(event, ID));
    });
  }

  /**
   * Touches a button at once, or starts to hold one that must be held.
   * @param {string} id
   */
  press(id) {
    const button = this.#button(id);
    if (button?.delayed) this.#startHold(id);
    else if (button?.enabled) this.#send({ touch: id });
  }

  /**
   * Ends a hold.
   * @param {string} id
   */
  release(id) {
    if (this.#held.id !== id || !this.#button(id)?.enabled) return;
    if (performance.now() - this.#held.since < HOLD_MS) {
      return this.#hint("Hold that button for two seconds.");
    }
    this.#held.id = "";
    this.#send({ touch: id });
  }

  /** @param {string} id */
  #startHold(id) {
    this.#held = { id: this.#button(id)?.delayed ? id : "", since: performance.now() };
  }

  /** @param {string} id */
  #button(id) {
    return this.#screen?.buttons.find((button) => button.id === id);
  }

  /**
   * A key with letters that is tapped again steps through them.
   * @param {string} id
   */
  #tap(id) {
    const now = performance.now();
    const again = this.#tapped.id === id && now - this.#tapped.at < SAME_KEY_MS;
    this.#tapped = { id, at: now };
    if (this.#button(id)?.delayed) this.release(id);
    else if (again && this.#button(NEXT_LETTER) && /^key-[2-9]$/.test(id)) this.#send({ touch: NEXT_LETTER });
    else this.press(id);
  }

  /** The button that accepts the selected field. */
  enterButton() {
    return `field-${this.#screen?.window?.fields.find((field) => field.selected)?.id}`;
  }

  /**
   * @param {Screen | undefined} screen
   * @param {boolean} usable
   */
  draw(screen, usable) {
    this.#screen = screen;
    const placed = screen?.buttons.flatMap((button) => {
      const box = placeOf(button, screen);
      return box ? [{ ...button, box }] : [];
    }) ?? [];
    keepButtons(byId("touch"), ID, placed.map(({ id }) => id)).forEach((element, index) => {
      const { label, enabled, delayed, box: [x, y, width, height] } = placed[index];
      element.ariaLabel = label;
      element.disabled = !(enabled && usable);
      element.classList.toggle("delayed", delayed);
      const [left, top, across, down] = [x / 640, y / 450, width / 640, height / 450].map((share) =>
        `${100 * share}%`
      );
      Object.assign(element.style, { left, top, width: across, height: down });
    });
  }
}
