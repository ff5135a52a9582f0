// Gives the dispatcher's commands, and tells what came of each.

import { caution, describe } from "./commands.js";
import { askFirst, Bubble } from "./feedback.js";

/** @import { ConsoleInput, Point, Reply } from "./messages.js" */

export class Commander {
  held = false;
  /** What came of the last command, in words. */
  outcome = "";
  /** @type {Map<string, {at: Point, accepted?: () => void}>} the unanswered commands, by their words */
  #open = new Map();
  #lastReply = 0;
  #bubble = new Bubble();
  #send;

  /** @param {(command: ConsoleInput) => void} send */
  constructor(send) {
    this.#send = send;
  }

  /**
   * @param {ConsoleInput} command
   * @param {() => void} [accepted]
   */
  give(command, accepted) {
    const [words, warning] = [describe(command), caution(command)];
    const send = () => {
      const hindrance = this.#hindrance();
      if (hindrance) return this.#bubble.show("Nothing was done", hindrance);
      this.#open.set(words, { at: this.#bubble.attention, accepted });
      this.outcome = `Sent: ${words}`;
      this.#send(command);
    };
    if (warning && !this.#hindrance()) askFirst(words, warning, send);
    else send();
  }

  /**
   * @param {Reply[]} replies
   * @param {boolean} held whether a person holds the seat
   */
  hear(replies, held) {
    if (held !== this.held) this.outcome = "";
    this.held = held;
    for (const { command, refusal } of replies.filter(({ number }) => number > this.#lastReply)) {
      const words = describe(command ?? {});
      const given = this.#open.get(words);
      if (!given) continue;
      this.#open.delete(words);
      this.outcome = refusal ? `✕ Refused: ${words}: ${refusal}` : `✓ Accepted: ${words}`;
      if (refusal) this.#bubble.show(`Refused: ${words}`, refusal, given.at);
      else given.accepted?.();
    }
    // The numbers start again after a restart or a rewind.
    this.#lastReply = replies.at(-1)?.number ?? 0;
  }

  #hindrance() {
    const { classList } = document.body;
    if (classList.contains("offline")) return "The lab is out of reach.";
    if (classList.contains("watching")) return "You are only watching this seat.";
    return this.held ? "" : "The simulation is dispatching. Press “Take over” first.";
  }
}
