// The connection from a page to the lab, and the helpers that every page builds its elements with.

/**
 * What every frame has.
 * @typedef {object} Clock
 * @property {string} edition differs from one scenario to another
 * @property {number} attempt grows with each restart and rewind
 * @property {number} tick
 * @property {string} clock
 * @property {boolean} paused
 * @property {number} speed the multiple of real time
 * @property {boolean} rewinding
 * @property {boolean} worldDown
 */

const RETRY_MS = 1000;
/** The lab sends something every second. After this many without, the link is given up. */
const MOST_SILENT_SECONDS = 5;

/**
 * A path of the lab, with the key that this page was opened with.
 * @param {string} path
 */
export function withKey(path) {
  const key = new URLSearchParams(location.search).get("key");
  return key ? `${path}${path.includes("?") ? "&" : "?"}key=${encodeURIComponent(key)}` : path;
}

/**
 * Asks the lab for data, again and again while the network fails. A refusal is thrown.
 * @param {string} path
 * @returns {Promise<any>}
 */
export async function fetchJson(path) {
  for (;;) {
    try {
      const response = await fetch(withKey(path));
      if (!response.ok) throw new Error(`the lab answered ${response.status}`);
      return await response.json();
    } catch (error) {
      // That is how `fetch` reports the network.
      if (!(error instanceof TypeError)) throw error;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
}

/**
 * Keeps a web socket to the lab open, reconnecting for as long as the page lives. Of the frames that come while the
 * page is busy, only the last is drawn.
 * @template Frame
 * @param {string} path
 * @param {(frame: Frame) => void} onFrame
 * @param {(why: string) => void} onLost there is no railway to show
 * @returns {(message: object) => void} sends a message, or drops it while the link is down
 */
export function connect(path, onFrame, onLost) {
  /** @type {WebSocket} */
  let socket;
  let [latest, silentSeconds] = ["", 0];
  const deliver = () => {
    const text = latest;
    latest = "";
    if (!text) return;
    const frame = JSON.parse(text);
    if (frame.waitingFor) onLost(`Waiting for these processes: ${frame.waitingFor.join(", ")}`);
    else onFrame(frame);
  };
  const giveUp = () => {
    [socket.onmessage, socket.onclose, latest] = [null, null, ""];
    socket.close();
    onLost("No connection to the lab. Trying again…");
    setTimeout(open, RETRY_MS);
  };
  const open = () => {
    silentSeconds = 0;
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${withKey(path)}`);
    socket.onclose = giveUp;
    socket.onmessage = ({ data }) => {
      if (data && !latest) setTimeout(deliver);
      [latest, silentSeconds] = [data || latest, 0];
    };
  };
  open();
  setInterval(
    () => socket.readyState === WebSocket.OPEN && ++silentSeconds > MOST_SILENT_SECONDS && giveUp(),
    1000,
  );
  return (message) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
  };
}

/**
 * What keeps the railway from running, or nothing.
 * @param {Clock} clock
 */
export function describeHalt({ worldDown, rewinding }) {
  if (worldDown) return "The world process has failed, so nothing moves. The trainer can resume or restart.";
  return rewinding ? "Rewinding…" : "";
}

/**
 * As the lab writes it: `10:02.5`.
 * @param {number} tick
 */
export function clockOf(tick) {
  return `${`${Math.floor(tick / 600)}`.padStart(2, "0")}:${(tick % 600 / 10).toFixed(1).padStart(4, "0")}`;
}

/**
 * Makes an HTML element. Strings among the children stay text.
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {Record<string, string>} attributes
 */
export function actionButton(label, action, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", action);
  return made;
}

/**
 * Makes a function that builds the children of `parent` anew, but only when their data have changed.
 * @template Data
 * @param {Element} parent
 * @param {(data: Data) => (Node | string)[]} build
 * @returns {(data: Data) => void}
 */
export function rebuilder(parent, build) {
  let shown = "";
  return (data) => {
    const text = JSON.stringify(data);
    if (text !== shown) parent.replaceChildren(...build(data));
    shown = text;
  };
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}
