// The ETCS display as one part of the cab: its face, its touch screen and its keys.

import { drawDisplay } from "./display.js";
import { TouchScreen } from "./touch.js";

/** @import { Frame } from "./view.js" */

export class Panel {
  /**
   * @param {(input: object) => void} send takes a `CabInput`
   * @param {(text: string) => void} hint
   */
  constructor(send, hint) {
    this.screen = new TouchScreen(send, hint);
  }

  /**
   * @param {Frame} frame
   * @param {boolean} usable
   */
  draw(frame, usable) {
    drawDisplay(frame);
    this.screen.draw(frame.view.screen, usable);
  }
}
