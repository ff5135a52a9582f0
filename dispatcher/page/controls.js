// What the dispatcher has chosen so far, and the route that two boards make.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { setAttributes } from "./dom.js";
import { WORDS } from "./messages.js";
import { placeOf, tracksOf } from "./places.js";

/** @import { Camera } from "./camera.js" */
/** @import { Commander } from "./commander.js" */
/** @import { ConsoleInput, ConsoleView, Diagram } from "./messages.js" */
/** @import { Subject } from "./places.js" */

const NORMAL = "ROUTE_KIND_NORMAL";
const KIND_BUTTONS = {
  [NORMAL]: "kind-normal",
  ROUTE_KIND_ON_SIGHT: "kind-on-sight",
  ROUTE_KIND_SHUNTING: "kind-shunting",
};

export class Controls {
  /** @type {Subject[]} one thing, or any number of sections */
  chosen = [];
  /** Whether the next section joins those that are chosen. */
  adding = false;
  /** Of the next route. */
  kind = NORMAL;
  /** @type {ConsoleView | undefined} */
  #view;
  #diagram;
  #routesFrom;
  #commander;
  #redraw;

  /**
   * @param {Diagram} diagram
   * @param {Camera} camera
   * @param {Commander} commander
   * @param {() => void} redraw
   */
  constructor(diagram, camera, commander, redraw) {
    this.camera = camera;
    this.#diagram = diagram;
    this.#routesFrom = Map.groupBy(diagram.routes, (route) => route.from);
    this.#commander = commander;
    this.#redraw = redraw;
    for (const [kind, id] of Object.entries(KIND_BUTTONS)) {
      byId(id).addEventListener("click", () => this.#change(() => this.kind = kind));
    }
    byId("drop").addEventListener("click", () => this.#drop());
    addEventListener("keydown", ({ key, target }) => {
      if (key === "Escape" && !(target instanceof Element && target.closest("dialog, input, select"))) {
        this.#drop();
      }
    });
  }

  /** @type {(kind: Subject["kind"], name: string) => boolean} */
  isChosen(kind, name) {
    return this.chosen.some((it) => it.kind === kind && it.name === name);
  }

  chosenTracks() {
    return this.chosen.flatMap((subject) => tracksOf(this.#diagram, subject));
  }

  /** The routes that start at the chosen board. */
  routes() {
    const [first] = this.chosen;
    return first?.kind === "board" ? this.#routesFrom.get(first.name) ?? [] : [];
  }

  /** @param {string} board */
  routeTo(board) {
    return this.routes().find((route) => route.to === board);
  }

  /**
   * Something was pressed on the diagram.
   * @param {Subject} subject
   * @param {boolean} joins whether a section joins those that are chosen
   */
  choose(subject, joins = false) {
    const route = subject.kind === "board" && this.routeTo(subject.name);
    if (route) return this.give({ setRoute: { route: route.name, kind: this.kind } });
    const kept = this.#kept(subject, joins);
    // Pressing it again drops it, except that a plain press picks one section out of several.
    const isDropped = this.isChosen(subject.kind, subject.name) && kept.length === this.chosen.length - 1;
    this.chooseAll(isDropped ? kept : [...kept, subject]);
  }

  /**
   * Chooses something that was named, and brings it into view.
   * @param {Subject} subject
   */
  show(subject) {
    this.chooseAll([...this.#kept(subject, false), subject]);
    const place = this.#view && placeOf(this.#diagram, this.#view, subject);
    if (place) this.camera.closeIn(place);
  }

  /** @param {Subject[]} subjects */
  chooseAll(subjects) {
    this.#change(() =>
      [this.chosen, this.adding] = [subjects, this.adding && subjects[0]?.kind === "section"]
    );
  }

  toggleAdding() {
    this.#change(() => this.adding = !this.adding);
  }

  /** @param {string} train */
  toggleFollowing(train) {
    if (this.camera.following === train) return this.#change(() => this.camera.following = undefined);
    this.show({ kind: "train", name: train });
    this.camera.following = train;
  }

  /**
   * @param {ConsoleInput} command
   * @param {() => void} [accepted]
   */
  give(command, accepted) {
    // On Sight or shunting holds for one route only, so that it is never set by oversight.
    if (command.setRoute) this.#drop();
    this.#commander.give(command, accepted);
    this.#redraw();
  }

  /** @param {ConsoleView} view */
  draw(view) {
    this.#view = view;
    for (const [kind, id] of Object.entries(KIND_BUTTONS)) {
      setAttributes(byId(id), { "aria-pressed": kind === this.kind });
    }
    setText(byId("prompt"), this.#commander.outcome || this.#prompt());
  }

  /**
   * What stays chosen beside a subject.
   * @param {Subject} subject
   * @param {boolean} joins
   */
  #kept({ kind, name }, joins) {
    if (kind !== "section" || !(joins || this.adding)) return [];
    return this.chosen.filter((it) => it.kind === kind && it.name !== name);
  }

  #drop() {
    this.kind = NORMAL;
    this.chooseAll([]);
  }

  /** @param {() => unknown} change */
  #change(change) {
    change();
    this.#commander.outcome = "";
    this.#redraw();
  }

  #prompt() {
    const [first] = this.chosen;
    if (!this.#commander.held) return "The simulation is dispatching. Take over to give commands.";
    if (this.adding) return "Choose more sections, or a chosen one to drop it.";
    if (first?.kind !== "board") return `Choose the board where the ${WORDS[this.kind]} route starts.`;
    if (this.routes().length === 0) return `No route starts at ${first.name}.`;
    return `From ${first.name}, ${WORDS[this.kind]}: choose a board marked “to”. Esc goes back.`;
  }
}
