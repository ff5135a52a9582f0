// What is known of each thing that can be chosen, and what can be done with it.

import { instruct, stopTrain } from "./commands.js";
import { crossing } from "./crossings.js";
import { shortened } from "./label.js";
import * as words from "./messages.js";
import { named, tracksOf } from "./places.js";

/** @import { Controls } from "./controls.js" */
/** @import { ConsoleView, Diagram, Journey, RouteState } from "./messages.js" */
/** @import { Subject } from "./places.js" */
/** @import { Action } from "./table.js" */

/** @typedef {{diagram: Diagram, view: ConsoleView, tick: number, controls: Controls}} Context */
/** @typedef {{title: string, facts: string[], actions: Action[]}} Sheet */

const { WORDS } = words;

/** @type {Record<string, [label: string, kind: string]>} the instruction that answers a driver's report */
const ANSWERS = {
  REPORT_AT_END_OF_AUTHORITY: ["1 Pass the end of authority", "KIND_PASS_END_OF_AUTHORITY"],
  REPORT_TRIPPED: ["2 Proceed after the trip", "KIND_PROCEED_AFTER_TRIP"],
  REPORT_READY_WITHOUT_AUTHORITY: ["7 Start in Staff Responsible", "KIND_START_IN_STAFF_RESPONSIBLE"],
};

/** @type {(condition: unknown, action: Action) => Action[]} */
const onlyIf = (condition, action) => condition ? [action] : [];

/**
 * @param {Journey} journey
 * @returns {Action}
 */
export function automaticSwitch({ name, automatic }) {
  return [automatic ? "By hand" : "Automatic", { automatic: { unit: name, on: !automatic } }];
}

/**
 * @param {RouteState} route one that is set
 * @returns {Action[]}
 */
export function routeReleases({ name, phase }, suffix = "") {
  return [
    [`Cancel${suffix}`, { cancelRoute: name }],
    ...onlyIf(["PHASE_IN_USE", "PHASE_HELD"].includes(phase), [`Clear${suffix}`, { clearRoute: name }]),
  ];
}

/** @type {(context: Context, label: string, tracks: number[]) => Action} */
function chooseSections({ diagram, controls }, label, tracks) {
  const names = new Set(tracks.map((id) => diagram.tracks[id].section));
  return [label, () => controls.chooseAll([...names].map((name) => ({ kind: "section", name })))];
}

/** @type {(context: Context, name: string) => Sheet} */
function train({ diagram, view, tick, controls }, name) {
  const row = named(view.trains, name);
  const journey = view.journeys.find((it) => it.name === name || it.leadingUnit === name);
  const number = (row ?? journey)?.runningNumber;
  const stops = (view.orders?.emergencyStops ?? []).filter((it) => it.name.split(" at ")[0] === name);
  const report = view.alarms.find((it) => it.kind === "KIND_DRIVER_REPORT" && it.subject === name);
  const [answer, kind] = ANSWERS[report?.report ?? ""] ?? [];
  const fromBoard = report?.report === "REPORT_AT_END_OF_AUTHORITY" ? report.board : "";
  const awaited = report?.crossing || row?.awaitedCrossing;
  const follow = controls.camera.following === name ? "Unfollow" : "Follow";
  return {
    title: `Unit ${name}${number ? `, train ${number}` : ""}`,
    facts: [
      ...(row
        ? [
          `${WORDS[row.mode] ?? "Mode unknown"}, ${words.speedOf(row)}${
            row.lengthM ? `, ${row.lengthM} m long` : ""
          }`,
          `Head: ${row.front ? words.placeInWords(diagram, row.front) : "unknown"}`,
          `Authority: ${words.authorityInWords(diagram, row)}`,
          `Radio ${row.connected ? "connected" : "lost"}, last report ${words.ageOf(row, tick)} s ago`,
        ]
        : ["It has no session with an RBC."]),
      ...(journey?.nextRoute ? [`To ${journey.nextCall} by ${words.planInWords(journey)}`] : []),
    ],
    actions: [
      ...onlyIf(row, ["Emergency stop", stopTrain(name)]),
      ...onlyIf(row?.front, [follow, () => controls.toggleFollowing(name)]),
      ...(journey && view.automatic ? [automaticSwitch(journey)] : []),
      ...stops.map((
        it,
      ) => /** @type {Action} */ ([`Revoke stop ${shortened(it.name)}`, { revokeEmergencyStop: it.name }])),
      ...onlyIf(awaited, [
        `8 Pass crossing ${awaited}`,
        instruct(name, { kind: "KIND_PASS_DEFECTIVE_CROSSING", crossing: awaited }),
      ]),
      ...onlyIf(answer, [answer, instruct(name, { kind, fromBoard })]),
    ],
  };
}

/** @type {(context: Context, name: string) => Sheet} */
function board({ diagram, view, controls }, name) {
  const position = named(diagram.boards, name)?.position;
  const routes = controls.routes();
  const set = words.routesSet(view).filter((it) => named(routes, it.name));
  const coming = view.trains.filter((it) => position && it.authorityTracks.includes(position.track));
  return {
    title: `Board ${name}`,
    facts: [
      ...(position ? [`On ${words.placeInWords(diagram, position)}`] : []),
      ...set.map((route) => `Route ${route.name}: ${words.routeInWords(route)}`),
    ],
    actions: [
      ...routes.map(({ name: route, to }) => {
        const hasTwin = routes.filter((it) => it.to === to).length > 1;
        return /** @type {Action} */ ([`Set ${hasTwin ? route : `to ${to}`}`, {
          setRoute: { route, kind: controls.kind },
        }]);
      }),
      ...set.flatMap((route) => routeReleases(route, ` ${route.name}`)),
      ...coming.map((it) => /** @type {Action} */ ([`Stop ${it.name} here`, stopTrain(it.name, name)])),
    ],
  };
}

/** @type {(context: Context, name: string) => Sheet} */
function points(context, name) {
  const [state, toe] = [named(context.view.points, name), named(context.diagram.points, name)?.toe];
  return {
    title: `Points ${name}`,
    facts: state ? [words.pointsInWords(state)] : [],
    actions: [
      ["Move to normal", { movePoints: { points: name, lie: "LIE_NORMAL" } }],
      ["Move to reverse", { movePoints: { points: name, lie: "LIE_REVERSE" } }],
      [state?.blocked ? "Unblock" : "Block", { blockPoints: { name, blocked: !state?.blocked } }],
      chooseSections(context, "Choose their section", toe ? [toe.track] : []),
    ],
  };
}

/** @type {(context: Context, name: string) => Sheet} */
function section({ diagram, view, controls }, name) {
  const names = controls.chosen.map((it) => it.name);
  const tracks = controls.chosenTracks();
  const states = names.flatMap((it) => named(view.sections, it) ?? []);
  const only = names.length === 1 ? states[0] : undefined;
  const title = `${only ? "Section" : "Sections"} ${names.join(", ")}`;
  const covered = tracks.map((id) => diagram.tracks[id].name);
  // Scenarios and lessons know an area of one track by this name.
  const stop = { name: `${covered.length > 1 ? "tracks" : "track"} ${covered.join(", ")}`, tracks: covered };
  const { restrictions = [], emergencyStops = [] } = view.orders ?? {};
  const slow = restrictions.filter((it) => it.stretches.some(({ track }) => tracks.includes(track)));
  const stops = emergencyStops.filter((it) => it.tracks.some((track) => tracks.includes(track)));
  const route = only?.route ?? "";
  return {
    title,
    facts: only
      ? [words.sectionInWords(only)]
      : [`${states.filter((it) => it.occupied).length} of ${names.length} occupied`],
    actions: [
      ["Emergency stop", { emergencyStop: stop }],
      [controls.adding ? "Done adding" : "Add sections", () => controls.toggleAdding()],
      ...onlyIf(only, [only?.blocked ? "Unblock" : "Block", {
        blockSection: { name, blocked: !only?.blocked },
      }]),
      ...onlyIf(only, ["Reset the axle counter", { resetSection: name }]),
      ...onlyIf(route, [`Choose route ${route}`, () => controls.chooseAll([{ kind: "route", name: route }])]),
      ...slow.map((it) => /** @type {Action} */ ([`Lift ${it.name}`, { liftRestriction: it.name }])),
      ...onlyIf(slow.length > 0, ["Clear of all restrictions", { clearRestrictions: { tracks: covered } }]),
      ...stops.map((
        it,
      ) => /** @type {Action} */ ([`Revoke stop ${shortened(it.name)}`, { revokeEmergencyStop: it.name }])),
    ],
  };
}

/** @type {(context: Context, name: string) => Sheet} */
function route(context, name) {
  const { from, to } = named(context.diagram.routes, name) ?? {};
  const state = named(words.routesSet(context.view), name);
  /** @type {(kind: string) => Action} */
  const set = (kind) => [`Set, ${WORDS[kind]}`, { setRoute: { route: name, kind } }];
  return {
    title: `Route ${name}`,
    facts: [`From board ${from} to board ${to}`, state ? words.routeInWords(state) : "Not set"],
    actions: [
      ...(state
        ? routeReleases(state)
        : ["ROUTE_KIND_NORMAL", "ROUTE_KIND_ON_SIGHT", "ROUTE_KIND_SHUNTING"].map(set)),
      chooseSections(context, "Choose its sections", context.controls.chosenTracks()),
    ],
  };
}

/** @type {(context: Context, name: string) => Sheet} */
function station(context, name) {
  const tracks = tracksOf(context.diagram, { kind: "station", name });
  return {
    title: `Station ${name}`,
    facts: [
      `Tracks ${tracks.map((id) => context.diagram.tracks[id].name.replace(`${name}/`, "")).join(", ")}`,
    ],
    actions: [chooseSections(context, "Choose its sections", tracks)],
  };
}

/**
 * @param {Context} context
 * @param {Subject} subject
 */
export function sheetOf(context, { kind, name }) {
  return { train, board, points, crossing, section, route, station }[kind](context, name);
}
