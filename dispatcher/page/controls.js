// What the dispatcher has chosen so far, and the commands that the choices make.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { keyedList, setAttributes } from "./dom.js";
import { caution, describe, routesSet, WORDS } from "./messages.js";

/** @import { ConsoleInput, ConsoleView, Diagram, Route } from "./messages.js" */

const KIND_BUTTONS = {
  ROUTE_KIND_NORMAL: "kind-normal",
  ROUTE_KIND_ON_SIGHT: "kind-on-sight",
  ROUTE_KIND_SHUNTING: "kind-shunting",
};

/**
 * @param {string} what
 * @param {string} warning
 * @param {() => void} action
 */
function askFirst(what, warning, action) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("confirmation"));
  setText(byId("confirmation-what"), what);
  setText(byId("confirmation-warning"), warning);
  dialog.returnValue = "";
  dialog.addEventListener("close", () => dialog.returnValue === "yes" && action(), { once: true });
  dialog.showModal();
}

export class Controls {
  /** @type {string | undefined} the chosen start board */
  board;
  /** @type {string | undefined} */
  points;
  #kind = "ROUTE_KIND_NORMAL";
  #held = false;
  /** Whether something was tried without holding the seat. */
  #rebuffed = false;
  /** Replies up to this number are older than the dispatcher's last choice. */
  #repliesSeen = 0;
  #lastReply = 0;
  #routesFrom;
  #send;
  #redraw;
  #showActions = keyedList(byId("actions"), describe, (command) => {
    const node = element("button", {}, describe(command));
    node.addEventListener("click", () => this.give(command));
    return { node, show: () => {} };
  });

  /**
   * @param {Diagram} diagram
   * @param {(command: ConsoleInput) => void} send
   * @param {() => void} redraw
   */
  constructor(diagram, send, redraw) {
    this.#routesFrom = Map.groupBy(diagram.routes, (route) => route.from);
    this.#send = send;
    this.#redraw = redraw;
    for (const [kind, id] of Object.entries(KIND_BUTTONS)) {
      byId(id).addEventListener("click", () => this.#act(() => this.#kind = kind));
    }
    addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.#held) this.#act(() => this.#reset());
    });
  }

  /**
   * The route from the chosen start board to this one.
   * @param {string} board
   */
  routeTo(board) {
    return this.#routes().find((route) => route.to === board);
  }

  /** @param {string} name */
  chooseBoard(name) {
    const route = this.routeTo(name);
    if (route) return this.give({ setRoute: { route: route.name, kind: this.#kind } });
    this.#act(() => [this.board, this.points] = [this.board === name ? undefined : name, undefined]);
  }

  /** @param {string} name */
  choosePoints(name) {
    this.#act(() => [this.points, this.board] = [this.points === name ? undefined : name, undefined]);
  }

  /** @param {ConsoleInput} command */
  give(command) {
    this.#act(() => {
      const warning = caution(command);
      if (warning) askFirst(describe(command), warning, () => this.#send(command));
      else this.#send(command);
      this.#reset();
    });
  }

  /**
   * @param {ConsoleView} view
   * @param {boolean} held whether a person holds the seat
   */
  show(view, held) {
    const reply = view.replies.at(-1);
    this.#lastReply = reply?.number ?? 0;
    if (held !== this.#held) {
      [this.#held, this.#rebuffed, this.#repliesSeen] = [held, false, this.#lastReply];
      this.#reset();
    }
    for (const [kind, id] of Object.entries(KIND_BUTTONS)) {
      setAttributes(byId(id), { "aria-pressed": kind === this.#kind });
    }
    const refused = held && reply?.refusal && reply.number > this.#repliesSeen;
    setText(
      byId("prompt"),
      refused ? `Refused: ${describe(reply.command ?? {})}: ${reply.refusal}` : this.#prompt(),
    );
    setAttributes(byId("prompt"), { class: refused || this.#rebuffed ? "refused" : "" });
    this.#showActions(this.#actions(view));
  }

  /** @param {() => unknown} change */
  #act(change) {
    this.#rebuffed = !this.#held;
    this.#repliesSeen = this.#lastReply;
    if (this.#held) change();
    this.#redraw();
  }

  /** On Sight or shunting holds for one command only, so that it is never set by oversight. */
  #reset() {
    [this.board, this.points, this.#kind] = [undefined, undefined, "ROUTE_KIND_NORMAL"];
  }

  /** @returns {Route[]} */
  #routes() {
    return this.board === undefined ? [] : this.#routesFrom.get(this.board) ?? [];
  }

  #prompt() {
    if (this.#rebuffed) return "Nothing was done: press “Take over” first.";
    if (!this.#held) return "The simulation is dispatching. Take over to set routes yourself.";
    if (this.points !== undefined) return `Points ${this.points}:`;
    if (this.board === undefined) {
      return `Choose the board where the ${WORDS[this.#kind]} route starts, or points.`;
    }
    const ends = this.#routes().map((route) => route.to);
    if (ends.length === 0) return `No route starts at ${this.board}.`;
    return `From ${this.board}, ${WORDS[this.#kind]}: choose ${ends.join(" or ")}. Esc goes back.`;
  }

  /**
   * @param {ConsoleView} view
   * @returns {ConsoleInput[]}
   */
  #actions(view) {
    const { points } = this;
    if (points !== undefined) {
      return ["LIE_NORMAL", "LIE_REVERSE"].map((lie) => ({ movePoints: { points, lie } }));
    }
    const names = this.#routes().map((route) => route.name);
    return routesSet(view).filter(({ name }) => names.includes(name)).map(({ name }) => ({
      cancelRoute: name,
    }));
  }
}
