// The dispatcher's console: puts its parts together, and gives each frame to them.

import { byId } from "../../lab/page/link.js";
import { openSeat, setText } from "../../lab/page/seat.js";
import { Controls } from "./controls.js";
import { shape } from "./dom.js";
import { drawEquipment } from "./equipment.js";
import { drawForm } from "./form.js";
import { drawLists } from "./lists.js";
import { drawOrders } from "./orders.js";
import { drawLegend, drawTracks } from "./tracks.js";
import { drawTraffic } from "./traffic.js";
import { drawTrains } from "./trains.js";
import { mount } from "./zoom.js";

/** @import { SeatFrame } from "../../lab/page/seat.js" */
/** @import { ConsoleView, Diagram } from "./messages.js" */

const SILENT = "The interlocking does not answer. Tracks, points and routes are shown as last heard.";

/** @param {Diagram} diagram */
function open(diagram) {
  /** @type {SeatFrame<ConsoleView> | undefined} */
  let latest;
  const draw = () => {
    if (!latest) return;
    const { view, status, tick } = latest;
    controls.show(view, status.heldByPerson);
    for (const show of parts) show(view, tick);
    setText(byId("alarm"), view.interlockingSilent ? SILENT : "");
  };
  const send = openSeat((/** @type {SeatFrame<ConsoleView>} */ frame) => {
    latest = frame;
    draw();
  });
  const controls = new Controls(diagram, (command) => send({ console: command }), draw);
  const svg = shape("svg", { id: "diagram", role: "group", "aria-label": "Track diagram" });
  const parts = [
    drawTracks(svg, diagram),
    drawOrders(svg, diagram),
    drawEquipment(svg, diagram, controls),
    drawTrains(svg, diagram),
    drawLists(diagram, controls),
    drawTraffic(diagram, controls),
    drawForm(diagram, controls),
  ];
  setText(byId("title"), diagram.title);
  drawLegend(byId("legend"));
  mount(svg, diagram);
}

try {
  const response = await fetch("/diagram.json");
  if (!response.ok) throw new Error(`the lab answered ${response.status}`);
  open(await response.json());
} catch (error) {
  setText(byId("alarm"), `The diagram could not be shown (${error}). Reload the page to try again.`);
}
