// The trainer's desk.

import { drawBeliefs } from "./beliefs.js";
import { paragraphs } from "./checklist.js";
import { Faults } from "./faults.js";
import { offerLessons } from "./lessons.js";
import { byId, connect, element, fetchJson, rebuilder, withKey } from "./link.js";
import { drawMap } from "./map.js";
import { openPanes } from "./panes.js";
import { Screens } from "./screens.js";
import { setText } from "./seat.js";
import { seatCards } from "./seating.js";
import { timeControls, timeline } from "./time.js";
import { radioTraffic } from "./traffic.js";

/** @import { Overview } from "./overview.js" */

const send = connect("/socket/", draw, (why) => {
  document.body.classList.add("offline");
  setText(byId("link"), why);
});
const [faults, screens] = [new Faults(send), new Screens()];
const showPane = openPanes(() => screens.draw());
const watch = (/** @type {string} */ path) => {
  screens.choose(path);
  showPane("pane-screens");
};
const parts = [timeControls(send), timeline(send), seatCards(send, watch), radioTraffic(), drawBeliefs];
const hints = /** @type {HTMLInputElement} */ (byId("hints"));
hints.addEventListener("click", () => send({ hints: hints.checked }));
byId("debrief").setAttribute("href", withKey("/debrief"));
offerLessons(send);

const drawBriefing = rebuilder(byId("briefing"), paragraphs);
const drawProcesses = rebuilder(
  byId("processes"),
  (/** @type {Overview["processes"]} */ processes) =>
    processes.map(([name, pid, dropped]) =>
      element(
        "li",
        { class: pid ? "" : "down" },
        `${name}: ${pid ? `pid ${pid}, ${dropped} bad messages dropped` : "down"}`,
      )
    ),
);
const drawTakes = rebuilder(byId("takes"), (/** @type {Overview["takes"]} */ takes) => [
  ...takes.length ? [element("h2", {}, "Debriefs of earlier attempts")] : [],
  ...takes.toReversed().map(([number, title, length]) =>
    element(
      "a",
      { href: withKey(`/debrief/${number}`), target: "_blank" },
      `${number}. ${title}, to ${length}`,
    )
  ),
]);

let edition = "";
/** @type {ReturnType<typeof drawMap> | undefined} */
let drawPicture;
/** @type {Overview["picture"]} */
let picture;

/** @param {string} wanted */
async function fetchEdition(wanted) {
  [edition, drawPicture] = [wanted, undefined];
  try {
    const [diagram, names, causes] = await Promise.all(
      ["/diagram.json", "/names.json", "/faults.json"].map(fetchJson),
    );
    if (edition !== wanted) return;
    drawPicture = drawMap(byId("map"), diagram);
    // A paused lab sends no further frame.
    drawPicture(picture);
    faults.offer(causes, names);
  } catch {
    // The next frame tries again.
    edition = "";
  }
}

/** @param {Overview} overview */
function draw(overview) {
  document.body.classList.remove("offline");
  if (overview.edition !== edition) fetchEdition(overview.edition);
  setText(byId("title"), overview.title);
  setText(byId("refusal"), overview.refusal);
  if (document.activeElement !== hints) hints.checked = overview.hints;
  byId("about").hidden = !overview.lesson;
  drawBriefing(overview.lesson?.briefings[0] ?? "");
  picture = overview.picture;
  drawPicture?.(picture);
  drawProcesses(overview.processes);
  drawTakes(overview.takes);
  faults.draw(overview.faults);
  screens.offer(overview.seats);
  parts.forEach((part) => part(overview));
}
