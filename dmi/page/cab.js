// The driver's page.

import { openSeat } from "../../lab/page/seat.js";
import { Windscreen } from "./ahead.js";
import { drawCabLimit } from "./cab-limit.js";
import { drawDeparture } from "./departure.js";
import { drawAto, listenToAto } from "./ato.js";
import { DeskControls } from "./desk.js";
import { InstructionForms } from "./form.js";
import { listenToKeys } from "./keys.js";
import { drawNotice, showHint } from "./notice.js";
import { Panel } from "./panel.js";
import { CabRadio } from "./radio.js";

/** @import { Frame } from "./view.js" */

const send = openSeat(draw);
const windscreen = new Windscreen();
const desk = new DeskControls(send, showHint);
const radio = new CabRadio((call) => send({ cab: { call } }));
const forms = new InstructionForms((cab) => send({ cab }));
const panel = new Panel((cab) => send({ cab }), showHint);
const showCabLimit = drawCabLimit((cab) => send({ cab }));
listenToAto((cab) => send({ cab }));
listenToKeys(desk, forms, panel.screen);

/** @param {Frame} seen */
function draw(seen) {
  const { heldByPerson, walking } = seen.status;
  // Between cabs, the last view is of a cab that has been left.
  const frame = { ...seen, view: walking ? {} : seen.view ?? {} };
  const usable = heldByPerson && !walking && !document.body.classList.contains("watching");
  windscreen.draw(frame.view);
  drawAto(frame.view.ato, usable);
  panel.draw(frame, usable);
  desk.draw(frame, usable);
  radio.draw(frame.view, usable);
  forms.draw(frame.view, usable);
  showCabLimit(frame);
  drawDeparture(frame.view);
  drawNotice(frame);
}
