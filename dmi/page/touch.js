// The touch layer over the display, and the gestures that run on a person's time and not the railway's.

import { byId } from "../../lab/page/link.js";
import { keepButtons, keyOf } from "./button-list.js";
import { placeOf } from "./buttons.js";

/** @import { Finger } from "./finger.js" */
/** @import { Button, Screen } from "./view.js" */

/** 5.3.2.6.6. */
const HOLD_MS = 2000;
/** 5.3.2.6.5. */
const [FIRST_REPEAT_MS, REPEAT_MS] = [1500, 300];
/** These act as the finger lands, and not as it lifts (10.3.5.13), and some again while it stays (5.3.2.7.2). */
const [DOWN_TYPE, REPEATING] = [/^(key|text)-/, /^(key-delete|text-)/];
const ID = "data-button";
const NEXT_LETTER = "key-next-letter";

/** @param {Button} button */
const lettersOf = ({ label }) => /^\d [a-z]+$/.test(label) ? label : "";

export class TouchScreen {
  /** @type {Screen | undefined} */
  #screen;
  #usable = false;
  /** @type {{id: string, byKey: boolean, since: number, isOn: boolean} | undefined} Only one at a time (5.3.2.5.4). */
  #pressed;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #repeat;
  #finger;
  #send;
  #hint;
  #click;

  /**
   * @param {(input: object) => void} send takes a `CabInput`
   * @param {(text: string) => void} hint
   * @param {() => void} click sounds
   * @param {Finger} finger
   */
  constructor(send, hint, click, finger) {
    this.#finger = finger;
    this.#send = send;
    this.#hint = hint;
    this.#click = click;
    const layer = byId("touch");
    layer.addEventListener(
      "pointerdown",
      (event) => event.button === 0 && this.#land(keyOf(event, ID), false),
    );
    addEventListener("pointermove", (event) => this.#slide(event));
    addEventListener("pointerup", (event) => {
      this.#slide(event);
      if (!this.#pressed?.byKey) this.#lift();
    });
    for (const kind of ["pointercancel", "blur"]) addEventListener(kind, () => this.#forget());
    // A browser makes a menu of a long touch.
    layer.addEventListener("contextmenu", (event) => event.preventDefault());
    /** @type {(act: (id: string) => void) => (event: KeyboardEvent) => void} */
    const onFocused = (act) => (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      if (!event.repeat) act(keyOf(event, ID));
    };
    layer.addEventListener("keydown", onFocused((id) => this.#land(id, true)));
    layer.addEventListener("keyup", onFocused(() => this.#lift()));
    // A click without a pointer, as from a screen reader.
    layer.addEventListener("click", (event) => {
      if (event.detail > 0) return;
      this.#land(keyOf(event, ID), true);
      this.#lift();
    });
  }

  /**
   * A key goes down. It acts at once, unless its button must be held. In a menu a digit works the button of that
   * number, as a soft key would.
   * @param {string} id
   */
  press(id) {
    const button = this.#keyed(id);
    if (button?.delayed) return this.#land(button.id, true);
    if (!button) return;
    this.#click();
    this.#finger.strike(button.id);
    this.#act(button.id, true);
  }

  /**
   * A key comes up.
   * @param {string} id
   */
  release(id) {
    if (this.#pressed?.byKey && this.#pressed.id === this.#keyed(id)?.id) this.#lift();
  }

  /** @param {string} id */
  #keyed(id) {
    const digit = this.#screen?.window?.kind === "KIND_MENU" ? /^key-(\d)$/.exec(id)?.[1] : undefined;
    const numbered = digit && this.#screen?.buttons.find(({ slot }) => slot === (Number(digit) || 10));
    return this.#enabled(numbered ? numbered.id : id);
  }

  /** @param {string} id */
  #enabled(id) {
    return this.#screen?.buttons.find((button) => this.#usable && button.enabled && button.id === id);
  }

  /**
   * @param {string} id
   * @param {boolean} byKey
   */
  #land(id, byKey) {
    this.#forget();
    if (!this.#enabled(id)) return;
    this.#pressed = { id, byKey, since: performance.now(), isOn: true };
    this.#showPressed();
    /** @param {number} waitMs */
    const strike = (waitMs) => {
      const button = this.#pressed?.isOn && this.#enabled(id);
      if (!button) return;
      this.#click();
      if (!DOWN_TYPE.test(id)) return;
      // 10.3.2.5: a key with letters steps through them when it is tapped again, or held.
      const letters = lettersOf(button);
      this.#finger.strike(id);
      this.#act(letters && letters === this.#finger.letters ? NEXT_LETTER : id, byKey, letters);
      if (REPEATING.test(id) || letters) this.#repeat = setTimeout(strike, waitMs, REPEAT_MS);
    };
    strike(FIRST_REPEAT_MS);
  }

  /**
   * 5.3.2.6.3 and 5.3.2.6.7: a finger that slides off lets go, and one that slides back begins again.
   * @param {PointerEvent} event
   */
  #slide({ clientX, clientY }) {
    const pressed = this.#pressed;
    if (!pressed || pressed.byKey) return;
    const isOn = document.elementFromPoint(clientX, clientY)?.getAttribute(ID) === pressed.id;
    if (isOn !== pressed.isOn) this.#pressed = { ...pressed, isOn, since: performance.now() };
    this.#showPressed();
  }

  #lift() {
    const pressed = this.#pressed;
    this.#forget();
    const button = pressed?.isOn && !DOWN_TYPE.test(pressed.id) && this.#enabled(pressed.id);
    if (!button) return;
    if (!button.delayed || performance.now() - pressed.since >= HOLD_MS) this.#act(button.id, pressed.byKey);
    else this.#hint("Hold that button for two seconds.");
  }

  #forget() {
    clearTimeout(this.#repeat);
    this.#pressed = undefined;
    this.#showPressed();
  }

  #showPressed() {
    const id = this.#pressed?.isOn ? this.#pressed.id : "";
    this.#finger.hold(DOWN_TYPE.test(id) ? "" : id);
  }

  /**
   * The keyboard stands for the keys beside the screen where there are any, and otherwise for a finger.
   * @param {string} id
   * @param {boolean} byKey
   */
  #act(id, byKey, letters = "") {
    this.#finger.choose(letters);
    this.#send(byKey && this.#screen?.hasKeys ? { key: id } : { touch: id });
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
    this.#usable = usable;
    const placed = screen?.buttons.flatMap((button) => {
      const box = placeOf(button, screen);
      return box ? [{ ...button, box }] : [];
    }) ?? [];
    keepButtons(byId("touch"), ID, placed.map(({ id }) => id)).forEach((element, index) => {
      const { label, enabled, box: [x, y, width, height] } = placed[index];
      element.ariaLabel = label;
      element.disabled = !(enabled && usable);
      const [left, top, across, down] = [x / 640, y / 450, width / 640, height / 450].map((share) =>
        `${100 * share}%`
      );
      Object.assign(element.style, { left, top, width: across, height: down });
    });
  }
}
