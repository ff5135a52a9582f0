// The display's moving figures between two ticks: pointer, gauge, hooks, distance bar and planning area.

import { Glide, paceGlides } from "./glide.js";

/** @import { Frame, Gauge, PlanningArea, Segment } from "./view.js" */

/** A limit or a distance that changes by more in a tick has been replaced, and is shown at once. */
const [LEAP_KMH, LEAP_M] = [3, 30];

export class Motion {
  /** @type {Map<string, Glide>} */
  #glides = new Map();
  /** @type {Frame["view"]} */
  #view = {};
  #tick = 0;

  /** @param {Frame} frame */
  aim({ view, tick, speed }) {
    const { gauge, planning } = this.#view = view;
    const ticks = Math.max(1, tick - this.#tick);
    const old = tick < this.#tick ? new Map() : this.#glides;
    [this.#tick, this.#glides] = [tick, new Map()];
    paceGlides(speed);
    /** @type {(name: string, value: number | undefined, leap: number) => void} */
    const aim = (name, value, leap) => {
      if (value === undefined) return;
      const glide = old.get(name) ?? new Glide();
      glide.aim(value, old.has(name) ? leap * ticks : 0);
      this.#glides.set(name, glide);
    };
    aim("speed", gauge?.dialKmh ? gauge.speedKmh : undefined, Infinity);
    aim("permitted", gauge?.permittedKmh, LEAP_KMH);
    aim("intervention", gauge?.overPermitted?.toKmh, LEAP_KMH);
    aim("distance", gauge?.targetDistanceM, LEAP_M);
    aim("indication", gauge?.indicationM, LEAP_M);
    aim("front", planning?.rangeM ? planning.frontM : undefined, LEAP_M);
  }

  get isMoving() {
    return [...this.#glides.values()].some((glide) => glide.isMoving);
  }

  /** @param {string} name */
  #now(name) {
    return this.#glides.get(name)?.value;
  }

  /** @returns {Gauge | undefined} */
  get gauge() {
    const { gauge } = this.#view;
    if (!gauge?.dialKmh) return undefined;
    const permittedKmh = this.#now("permitted");
    /** @type {(segment?: Segment, from?: number, to?: number) => Segment | undefined} */
    const moved = (segment, from, to) =>
      segment && { ...segment, fromKmh: from ?? segment.fromKmh, toKmh: to ?? segment.toKmh };
    return {
      ...gauge,
      speedKmh: this.#now("speed") ?? 0,
      permittedKmh,
      upToPermitted: moved(gauge.upToPermitted, undefined, permittedKmh),
      overPermitted: moved(gauge.overPermitted, permittedKmh, this.#now("intervention")),
      targetDistanceM: this.#now("distance"),
      indicationM: this.#now("indication"),
    };
  }

  /** @returns {PlanningArea | undefined} */
  get planning() {
    const { planning } = this.#view;
    if (!planning?.rangeM) return undefined;
    const lag = planning.frontM - (this.#now("front") ?? 0);
    /** @param {number} metres */
    const ahead = (metres) => metres > 0 ? metres + lag : metres;
    return {
      ...planning,
      speeds: planning.speeds.map((step) => ({ ...step, fromM: ahead(step.fromM) })),
      gradients: planning.gradients.map((step) => ({ ...step, fromM: ahead(step.fromM) })),
      announcements: planning.announcements.map(({ atM }) => ({ atM: ahead(atM) })),
    };
  }
}
