// Smooth motion between the railway's ticks.

/** A little longer than a tick, so that a frame that comes late causes no pause. */
const GLIDE_MS = 140;
let glideMs = GLIDE_MS;

/**
 * In a run that is slower than real time the ticks lie further apart.
 * @param {number} speed as a multiple of real time
 */
export function paceGlides(speed) {
  glideMs = GLIDE_MS / Math.min(1, speed);
}

/** A number that moves evenly to each new value. It never runs ahead of what the lab has sent. */
export class Glide {
  #from = 0;
  #to = 0;
  #since = -Infinity;
  #duration = GLIDE_MS;

  /**
   * @param {number} value
   * @param {number} [leap] a change larger than this is shown at once
   */
  aim(value, leap = Infinity) {
    if (value === this.#to) return;
    this.#from = Math.abs(value - this.#to) > leap ? value : this.value;
    this.#to = value;
    this.#since = performance.now();
    this.#duration = glideMs;
  }

  get value() {
    return this.isMoving ? this.#from + (this.#to - this.#from) * this.#share : this.#to;
  }

  get isMoving() {
    return this.#share < 1;
  }

  get #share() {
    return (performance.now() - this.#since) / this.#duration;
  }
}
