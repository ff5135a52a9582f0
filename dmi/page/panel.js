// The ETCS display as one part of the cab: its face, its touch screen, its keys and its loudspeaker.

import { Face } from "./display.js";
import { Loudspeaker } from "./sound.js";
import { TouchScreen } from "./touch.js";

/** @import { Frame } from "./view.js" */

export class Panel {
  #face = new Face();
  #loudspeaker = new Loudspeaker();

  /**
   * @param {(input: object) => void} send takes a `CabInput`
   * @param {(text: string) => void} hint
   */
  constructor(send, hint) {
    this.screen = new TouchScreen(send, hint, () => this.#loudspeaker.click(), this.#face.finger);
    // No frame comes to say that frames have stopped.
    new MutationObserver(() => document.body.classList.contains("offline") && this.#loseTheLab())
      .observe(document.body, { attributeFilter: ["class"] });
  }

  /**
   * @param {Frame} frame
   * @param {boolean} usable
   */
  draw(frame, usable) {
    this.#face.show(frame);
    this.screen.draw(frame.view.screen, usable);
    this.#loudspeaker.hear(frame);
  }

  #loseTheLab() {
    this.#face.showLabLost();
    this.screen.draw(undefined, false);
    this.#loudspeaker.fallSilent();
  }
}
