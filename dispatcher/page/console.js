// The dispatcher's console: puts its parts together, and gives each frame to them.

import { byId, fetchJson } from "../../lab/page/link.js";
import { openSeat, setText } from "../../lab/page/seat.js";
import { drawAttention } from "./attention.js";
import { Camera } from "./camera.js";
import { Commander } from "./commander.js";
import { Controls } from "./controls.js";
import { drawDriverForm } from "./driver-form.js";
import { drawFind } from "./find.js";
import { steer } from "./gestures.js";
import { drawInspector } from "./inspector.js";
import { drawInstructions } from "./instructions.js";
import { drawLegend } from "./legend.js";
import { drawLists } from "./lists.js";
import { drawRestrictionForm } from "./restriction-form.js";
import { drawVehicles } from "./vehicles.js";
import { drawWall } from "./wall.js";

/** @import { SeatFrame } from "../../lab/page/seat.js" */
/** @import { ConsoleView, Diagram } from "./messages.js" */

/** @param {Diagram} diagram */
function open(diagram) {
  /** @type {SeatFrame<ConsoleView> | undefined} */
  let latest;
  let isDue = false;
  /** However many frames and gestures come, the page is drawn once before each paint. */
  const redraw = () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      for (const show of parts) if (latest) show(latest.view, latest.tick);
    });
  };
  const send = openSeat((/** @type {SeatFrame<ConsoleView>} */ frame) => {
    latest = frame;
    commander.hear(frame.view.replies, frame.status.heldByPerson);
    redraw();
  });
  const commander = new Commander((command) => send({ console: command }));
  const camera = new Camera(diagram, redraw);
  const controls = new Controls(diagram, camera, commander, redraw);
  /** @type {((view: ConsoleView, tick: number) => void)[]} */
  const parts = [
    (view) => controls.draw(view),
    drawWall(diagram, camera, controls),
    drawFind(diagram, controls),
    drawLists(diagram, controls),
    drawVehicles(diagram, controls),
    drawInspector(diagram, controls),
    drawDriverForm(diagram, controls),
    drawRestrictionForm(diagram, controls),
    drawAttention(controls, redraw),
    drawInstructions(controls),
  ];
  setText(byId("title"), diagram.title);
  drawLegend();
  steer(camera);
}

try {
  open(await fetchJson("/diagram.json"));
} catch (error) {
  setText(byId("alarm"), `The diagram could not be shown (${error}). Reload the page to try again.`);
}
