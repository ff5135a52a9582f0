// Pictures as plain values, and bringing an SVG element in line with one.

import { setText } from "../../lab/page/seat.js";

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {{tag: string, attributes: Attributes, content: Shape[] | string}} Shape */
/** @typedef {[x: number, y: number, width: number, height: number]} Box */

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Shape[] | string} content a string stays text
 * @returns {Shape}
 */
export function shape(tag, attributes, content = []) {
  return { tag, attributes, content };
}

/**
 * @param {Attributes} attributes
 * @param {...(Shape | false | undefined)} parts one that is missing keeps its place, so the others keep their elements
 */
export function group(attributes, ...parts) {
  return shape("g", attributes, parts.map((part) => part || shape("g", {})));
}

/**
 * @param {Box} box
 * @param {string} fill
 * @param {Attributes} more
 */
export function rect([x, y, width, height], fill, more = {}) {
  return shape("rect", { x, y, width: Math.max(0, width), height: Math.max(0, height), fill, ...more });
}

/**
 * @param {string} d
 * @param {string} stroke
 */
export function line(d, stroke, width = 1) {
  return shape("path", { d, stroke, "stroke-width": width, fill: "none" });
}

/** @type {WeakMap<Element, Shape>} */
const painted = new WeakMap();

/**
 * Reuses the elements that are there, so that animations run on. A shape that is painted again costs nothing.
 * @param {Element} parent
 * @param {Shape[]} shapes
 */
export function paint(parent, shapes) {
  shapes.forEach((wanted, index) => {
    const { tag, attributes, content } = wanted;
    let element = parent.children[index];
    if (element && painted.get(element) === wanted) return;
    if (element?.tagName !== tag) {
      const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
      if (element) element.replaceWith(made);
      else parent.append(made);
      element = made;
    }
    for (const name of element.getAttributeNames()) {
      if (!(name in attributes)) element.removeAttribute(name);
    }
    for (const [name, value] of Object.entries(attributes)) {
      if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
    }
    const holdsText = element.firstChild instanceof Text;
    if (element.firstChild && holdsText !== (typeof content === "string")) element.replaceChildren();
    if (typeof content === "string") setText(element, content);
    else paint(element, content);
    painted.set(element, wanted);
  });
  while (parent.children.length > shapes.length) parent.lastElementChild?.remove();
}
