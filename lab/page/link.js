// The connection from a page to the lab, and the two helpers that every page builds its elements with.

const RETRY_MS = 1000;

/**
 * Keeps a web socket to the lab open, reconnecting for as long as the page lives.
 * @template Frame
 * @param {string} path
 * @param {(frame: Frame) => void} onFrame
 * @param {() => void} onLost
 * @returns {(message: object) => void} sends a message, or drops it while the link is down
 */
export function connect(path, onFrame, onLost) {
  /** @type {WebSocket} */
  let socket;
  const open = () => {
    socket = new WebSocket(`ws://${location.host}${path}`);
    socket.onmessage = (event) => onFrame(JSON.parse(event.data));
    socket.onclose = () => {
      onLost();
      setTimeout(open, RETRY_MS);
    };
  };
  open();
  return (message) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
  };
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
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}
