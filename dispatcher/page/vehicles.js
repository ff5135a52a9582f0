// The driverless vehicles: what each is doing, its orders, and its remote control.

import { byId, element } from "../../lab/page/link.js";
import { keyedList } from "./dom.js";
import { table } from "./table.js";

/** @import { Controls } from "./controls.js" */
/** @import { ConsoleView, Diagram, Vehicle, VehicleCommand } from "./messages.js" */
/** @import { Action } from "./table.js" */

/** @param {string} name of a value such as `DOCKING_CLOSING` */
const lastWord = (name) => name.slice(name.lastIndexOf("_") + 1).toLowerCase();

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {string} id of a list to choose from */
function choices(id) {
  return keyedList(byId(id), (name) => name, (/** @type {string} */ name) => ({
    node: element("option", { value: name }, name),
    show: () => {},
  }));
}

/** @param {Vehicle} vehicle */
function doing({ status, destination, partner, waitingFor, silent }) {
  if (silent) return "no link";
  if (status.remote) return `remote control${waitingFor && `: ${waitingFor}`}`;
  if (partner) return `docking with ${partner}: ${lastWord(status.docking)}`;
  if (status.abortedBecause) return `docking aborted: ${status.abortedBecause}`;
  return destination ? `to ${destination}${waitingFor && `: ${waitingFor}`}` : "no destination";
}

/**
 * @param {Vehicle} vehicle
 * @returns {Action[]}
 */
function actions({ name: unit, status, destination, partner }) {
  /** @type {(label: string, command: Omit<VehicleCommand, "unit">) => Action} */
  const action = (label, command) => [label, { vehicle: { unit, ...command } }];
  /** @param {boolean} emergencyStop */
  const stop = (emergencyStop) => ({ remote: { speedKmh: 0, down: false, emergencyStop } });
  if (status.remote) {
    return [
      action("Slow to rest", stop(false)),
      action("Emergency brake", stop(true)),
      action("Release", { takeOver: false }),
    ];
  }
  const takeOver = action("Remote control", { takeOver: true });
  if (partner) return [action("Abort", { abortDocking: true }), takeOver];
  return destination ? [action("Cancel", { cancelDestination: true }), takeOver] : [takeOver];
}

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawVehicles(diagram, controls) {
  const [tab, showRows] = [byId("tab-driverless"), table("vehicles", "data-vehicle", controls)];
  const [showVehicles, showPartners] = [choices("vehicle"), choices("vehicle-partner")];
  const platformsFirst = diagram.tracks.toSorted((a, b) => Number(b.platform) - Number(a.platform));
  /** @param {boolean} down */
  const drive = (down) => ({
    remote: { speedKmh: Number(field("vehicle-speed").value), down, emergencyStop: false },
  });
  /** @type {Record<string, () => Omit<VehicleCommand, "unit">>} */
  const commands = {
    send() {
      const at = field("vehicle-at").value;
      return { sendTo: { track: field("vehicle-track").value, atM: at ? Number(at) : undefined } };
    },
    dock: () => ({ dockWith: field("vehicle-partner").value }),
    up: () => drive(false),
    down: () => drive(true),
  };
  for (const [name, command] of Object.entries(commands)) {
    byId(`vehicle-${name}`).addEventListener(
      "click",
      () => controls.give({ vehicle: { unit: field("vehicle").value, ...command() } }),
    );
  }
  /** @type {Vehicle[]} */
  let shown = [];
  const offer = () => {
    showVehicles(shown.map(({ name }) => name));
    const chosen = shown.find(({ name }) => name === field("vehicle").value);
    showPartners(shown.filter((it) => it !== chosen).map(({ name }) => name));
    field("vehicle-dock").disabled = shown.length < 2;
    field("vehicle-up").disabled = field("vehicle-down").disabled = !chosen?.status.remote;
  };
  byId("vehicle").addEventListener("change", offer);
  return ({ vehicles }) => {
    if (vehicles.length === 0) return;
    if (tab.hidden) {
      tab.hidden = false;
      tab.click();
      choices("vehicle-track")(platformsFirst.map(({ name }) => name));
    }
    shown = vehicles;
    offer();
    showRows(vehicles.map((vehicle) => {
      const { mode, atM, speedKmh, down } = vehicle.status;
      const place = `km ${(atM / 1000).toFixed(2)}, ${Math.round(speedKmh)} km/h ${down ? "down" : "up"}`;
      return {
        key: vehicle.name,
        cells: [vehicle.name, lastWord(mode), place, doing(vehicle)],
        alarm: vehicle.silent || mode.endsWith("EMERGENCY"),
        actions: actions(vehicle),
      };
    }));
  };
}
