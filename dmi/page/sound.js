// The cab's loudspeaker. The sounds are those of chapter 14 in kind and in use, and of our own making.

/** @import { Frame } from "./view.js" */
/** @typedef {[hertz: number, seconds: number][]} Tune a note of 0 Hz is a rest */

/** @type {Tune} */
const INFORMATION = [[1175, 0.09], [0, 0.04], [1175, 0.16]];
/** @type {Record<string, Tune>} */
const TUNES = {
  click: [[1900, 0.018]],
  SOUND_INFORMATION: INFORMATION,
  SOUND_NEWS: INFORMATION,
  SOUND_TOO_FAST: [[784, 0.11], [988, 0.11], [1319, 0.11], [0, 0.06], [784, 0.11], [988, 0.11], [1319, 0.2]],
  SOUND_WARNING: [[1480, 0.16], [1047, 0.16], [1480, 0.16], [1047, 0.16], [0, 0.08]],
  SOUND_ATO_ALARM: [[880, 0.2], [0, 0.08], [698, 0.2], [0, 0.08], [880, 0.2], [0, 0.08], [698, 0.2]],
  SOUND_TOO_SLOW: [[659, 0.2], [494, 0.35]],
  SOUND_CAB_LEFT_LIVE: [[440, 0.3], [0, 0.1], [440, 0.3], [0, 0.1], [440, 0.3]],
};
/** For each step of the volume. */
const GAINS = [0.04, 0.09, 0.2, 0.4, 0.8];
/** Each note swells and fades over this long, or it would crack. */
const EDGE_S = 0.005;
const SAMPLES_PER_SECOND = 24000;
/** After a longer gap between frames, what sounded in it is no longer news. */
const LONGEST_GAP_TICKS = 30;

export class Loudspeaker {
  /** @type {{context: AudioContext, volume: GainNode} | undefined} */
  #output;
  #gain = GAINS[2];
  /** @type {{tick: number, number: number} | undefined} */
  #heard;
  #isWarned = false;
  /** @type {AudioBufferSourceNode | undefined} */
  #warning;

  /** @param {Frame} frame */
  hear({ tick, speed, paused, sounds, view: { screen, gauge } }) {
    const heard = this.#heard;
    this.#heard = { tick, number: sounds.at(-1)?.[0] ?? 0 };
    const follows = heard && tick >= heard.tick &&
      tick - heard.tick <= LONGEST_GAP_TICKS * Math.max(1, speed);
    const fresh = new Set(
      sounds.filter(([number]) => follows && number > heard.number).map(([, name]) => name),
    );
    this.#gain = GAINS[(screen?.volume ?? 0) - 1] ?? this.#gain;
    if (this.#output) this.#output.volume.gain.value = this.#gain;
    // 14.3.3.2. A loudspeaker that has failed never hears of the warning.
    this.#isWarned = (fresh.delete("SOUND_WARNING") || this.#isWarned) && gauge?.status === "STATUS_WARNING";
    this.#warn(this.#isWarned && !paused);
    fresh.forEach((name) => this.#play(name));
  }

  /** The lab is out of reach. */
  fallSilent() {
    this.#heard = undefined;
    this.#warn(false);
  }

  click() {
    this.#play("click");
  }

  /** @param {boolean} on */
  #warn(on) {
    if (!on) this.#warning?.stop();
    this.#warning = on ? this.#warning ?? this.#play("SOUND_WARNING", true) : undefined;
  }

  /** @param {string} name */
  #play(name, loop = false) {
    // A browser lets a page sound only once it has been touched, and complains of any earlier attempt.
    const mayPlay = navigator.userActivation?.hasBeenActive ?? true;
    if (!mayPlay || !(name in TUNES) || document.body.classList.contains("watching")) return undefined;
    const { context, volume } = this.#output ??= connect(this.#gain);
    if (context.state === "suspended") context.resume();
    const source = new AudioBufferSourceNode(context, { buffer: synthesise(TUNES[name]), loop });
    source.connect(volume);
    source.start();
    return source;
  }
}

/** @param {number} gain */
function connect(gain) {
  const context = new AudioContext();
  const volume = new GainNode(context, { gain });
  volume.connect(context.destination);
  return { context, volume };
}

/**
 * A little of the third harmonic carries over a room's noise.
 * @param {Tune} tune
 */
function synthesise(tune) {
  const samples = tune.flatMap(([hertz, seconds]) =>
    Array.from({ length: seconds * SAMPLES_PER_SECOND }, (_, index) => {
      const time = index / SAMPLES_PER_SECOND;
      const phase = 2 * Math.PI * hertz * time;
      return Math.min(1, time / EDGE_S, (seconds - time) / EDGE_S) *
        (0.8 * Math.sin(phase) + 0.2 * Math.sin(3 * phase));
    })
  );
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLES_PER_SECOND });
  buffer.copyToChannel(new Float32Array(samples), 0);
  return buffer;
}
