// Changing a page in place, so that focus and half-made clicks survive each frame.

/** @typedef {Record<string, string | number | boolean>} Attributes */

/**
 * Makes an SVG element. Strings among the children stay text.
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(made, attributes);
  made.append(...children);
  return made;
}

/**
 * @param {Element} target
 * @param {Attributes} attributes
 */
export function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (target.getAttribute(name) !== String(value)) target.setAttribute(name, String(value));
  }
}

/**
 * Keeps one child of `parent` for each row, in the rows' order.
 * @template Row
 * @param {Element} parent
 * @param {(row: Row) => string} keyOf
 * @param {(row: Row) => {node: Element, show: (row: Row) => void}} make
 * @returns {(rows: Row[]) => void}
 */
export function keyedList(parent, keyOf, make) {
  /** @type {Map<string, ReturnType<typeof make>>} */
  const items = new Map();
  return (rows) => {
    const keys = new Set(rows.map(keyOf));
    for (const [key, item] of items) {
      if (keys.has(key)) continue;
      item.node.remove();
      items.delete(key);
    }
    rows.forEach((row, index) => {
      const item = items.get(keyOf(row)) ?? make(row);
      items.set(keyOf(row), item);
      item.show(row);
      if (parent.children[index] !== item.node) {
        parent.insertBefore(item.node, parent.children[index] ?? null);
      }
    });
  };
}

/**
 * Makes a shape work as a button, by pointer and by keyboard.
 * @param {SVGElement} target
 * @param {() => void} action
 */
export function pressable(target, action) {
  setAttributes(target, { role: "button", tabindex: 0 });
  target.addEventListener("click", action);
  target.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  });
}
