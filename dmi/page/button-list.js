// A changing set of buttons in which each keeps its element, so that no click is lost between frames.

import { element } from "../../lab/page/link.js";

/**
 * Makes `parent` hold one button for each key, with the key in `attribute`.
 * @param {HTMLElement} parent
 * @param {string} attribute
 * @param {string[]} keys
 * @returns {HTMLButtonElement[]} in the order of the keys
 */
export function keepButtons(parent, attribute, keys) {
  const old = new Map([...parent.children].map((button) => [button.getAttribute(attribute), button]));
  /** @type {Element | undefined} */
  let before;
  const kept = keys.map((key) => {
    let button = old.get(key);
    if (!button) {
      button = element("button", { [attribute]: key });
      if (before) before.after(button);
      else parent.prepend(button);
    }
    old.delete(key);
    before = button;
    return /** @type {HTMLButtonElement} */ (button);
  });
  old.forEach((button) => button.remove());
  return kept;
}

/**
 * The key of the button that an event is on.
 * @param {Event} event
 * @param {string} attribute
 */
export function keyOf({ target }, attribute) {
  return (target instanceof Element && target.getAttribute(attribute)) || "";
}
