// What the display shows of a finger before the lab has heard of it: the pressed button, and the letter being chosen.

/** 5.3.2.6.4: just long enough to be seen. */
const STRIKE_MS = 100;
/** 10.3.2.5. */
const SAME_KEY_MS = 2000;

export class Finger {
  #held = "";
  #struck = "";
  /** @type {Record<string, ReturnType<typeof setTimeout>>} */
  #timers = {};
  #onChange;
  /** The label of the key that, tapped again, would step to its next letter. */
  letters = "";

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** The id of the one button that is pressed (5.3.2.5.4), if any. */
  get pressed() {
    return this.#held || this.#struck;
  }

  /** @param {string} id stays pressed until another, or none, is held */
  hold(id) {
    if (id === this.#held) return;
    this.#held = id;
    this.#onChange();
  }

  /** @param {string} id is pressed, and comes back by itself */
  strike(id) {
    this.#briefly("strike", STRIKE_MS, id, (id) => this.#struck = id);
  }

  /** @param {string} letters */
  choose(letters) {
    this.#briefly("choice", SAME_KEY_MS, letters, (letters) => this.letters = letters);
  }

  /**
   * @param {string} timer
   * @param {number} durationMs
   * @param {string} value
   * @param {(value: string) => void} set
   */
  #briefly(timer, durationMs, value, set) {
    clearTimeout(this.#timers[timer]);
    set(value);
    if (value) this.#timers[timer] = setTimeout(() => this.#briefly(timer, 0, "", set), durationMs);
    this.#onChange();
  }
}
