// The touch layer over the display, and the gestures that run on a person's time and not the railway's.

import { byId } from "../../lab/page/link.js";
import { keepButtons, keyOf } from "./button-list.js";
import { placeOf } from "./buttons.js";

/** @import { Screen } from "./view.js" */

/** 5.3.2.6.6 and 10.3.2.5. */
const [HOLD_MS, SAME_KEY_MS] = [2000, 2000];
const ID = "data-button";

export class TouchScreen {
  /** @type {Screen | undefined} */
  #screen;
  #pressed = { id: "", at: 0 };
  #touched = { id: "", at: 0 };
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
    layer.addEventListener("pointerdown", (event) => this.press(keyOf(event, ID)));
    layer.addEventListener("keydown", (event) => event.repeat || this.press(keyOf(event, ID)));
    layer.addEventListener("click", (event) => this.#tap(keyOf(event, ID)));
    // A long touch would otherwise open the browser's menu and never end in a click.
    layer.addEventListener("contextmenu", (event) => event.preventDefault());
    layer.addEventListener("pointerup", (event) => event.pointerType === "touch" && this.#lift(event));
  }

  /** @param {string} id */
  press(id) {
    this.#pressed = { id, at: performance.now() };
  }

  /**
   * Sends a touch on an enabled button, unless it must be held and was not.
   * @param {string} id
   */
  release(id) {
    const button = this.#button(id);
    if (!button?.enabled) return;
    const { id: pressed, at } = this.#pressed;
    if (button.delayed && (pressed !== id || performance.now() - at < HOLD_MS)) {
      return this.#hint("Hold that button for two seconds.");
    }
    this.press("");
    this.#send({ touch: id });
  }

  /** @param {string} id */
  #button(id) {
    return this.#screen?.buttons.find((button) => button.id === id);
  }

  /**
   * A browser makes no click of a long touch.
   * @param {PointerEvent} event
   */
  #lift(event) {
    const id = keyOf(event, ID);
    const stillOnIt = document.elementFromPoint(event.clientX, event.clientY) === event.target;
    if (stillOnIt && this.#button(id)?.delayed) this.release(id);
  }

  /**
   * A key with letters that is tapped again steps through them.
   * @param {string} id
   */
  #tap(id) {
    const now = performance.now();
    const again = this.#touched.id === id && now - this.#touched.at < SAME_KEY_MS;
    this.#touched = { id, at: now };
    if (again && this.#button("key-next-letter") && /^key-[2-9]$/.test(id)) {
      this.#send({ touch: "key-next-letter" });
    } else if (this.#pressed.id === id || !this.#button(id)?.delayed) this.release(id);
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
