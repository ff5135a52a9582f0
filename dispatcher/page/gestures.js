// Moves the camera by mouse, wheel, touch, keyboard and buttons.

import { byId } from "../../lab/page/link.js";

/** @import { Camera } from "./camera.js" */
/** @import { Point } from "./messages.js" */

const ZOOM_STEP = 1.5;
const PAN_STEP = 120;
/** A pointer that moves less than this many pixels clicks. */
const SLOP = 6;
/** Turning the wheel by this many pixels doubles the zoom. */
const WHEEL_OCTAVE = 300;
/** A pinch on a touchpad comes as small turns of the wheel, with Ctrl. */
const PINCH_OCTAVE = 100;
const WHEEL_LINE = 33;

/** @param {Camera} camera */
export function steer(camera) {
  const viewport = byId("viewport");
  /** @param {MouseEvent} event */
  const placeOf = ({ clientX, clientY }) => {
    const { left, top } = viewport.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  new ResizeObserver(() => camera.resize({ x: viewport.clientWidth, y: viewport.clientHeight }))
    .observe(viewport);
  dragAndPinch(viewport, camera, placeOf);
  viewport.addEventListener("wheel", (event) => {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE;
    const [x, y] = [-unit * event.deltaX, -unit * event.deltaY];
    if (event.shiftKey || Math.abs(x) > Math.abs(y)) camera.panBy({ x: x || y, y: 0 });
    else camera.zoomBy(2 ** (y / (event.ctrlKey ? PINCH_OCTAVE : WHEEL_OCTAVE)), placeOf(event));
  }, { passive: false });
  viewport.addEventListener("focusin", ({ target }) => {
    if (!(target instanceof SVGElement) || !target.matches(":focus-visible")) return;
    const [shown, { left, right, top, bottom }] = [viewport, target].map((it) => it.getBoundingClientRect());
    const x = Math.max(shown.left + PAN_STEP - left, 0) + Math.min(shown.right - PAN_STEP - right, 0);
    const y = Math.max(shown.top - top, 0) + Math.min(shown.bottom - bottom, 0);
    if (x || y) camera.panBy({ x, y });
  });

  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => camera.zoomBy(ZOOM_STEP),
    "=": () => camera.zoomBy(ZOOM_STEP),
    "-": () => camera.zoomBy(1 / ZOOM_STEP),
    "0": () => camera.fit(),
    "/": () => byId("find").focus(),
    ArrowLeft: () => camera.panBy({ x: PAN_STEP, y: 0 }),
    ArrowRight: () => camera.panBy({ x: -PAN_STEP, y: 0 }),
    ArrowUp: () => camera.panBy({ x: 0, y: PAN_STEP / 2 }),
    ArrowDown: () => camera.panBy({ x: 0, y: -PAN_STEP / 2 }),
  };
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
    byId(id).addEventListener("click", keys[key]);
  }
  addEventListener("keydown", (event) => {
    const { target, key, ctrlKey, metaKey, altKey } = event;
    const isTaken = target instanceof Element && target.closest("input, select, textarea, dialog");
    if (isTaken || ctrlKey || metaKey || altKey || !keys[key]) return;
    event.preventDefault();
    keys[key]();
  });
}

/**
 * @param {HTMLElement} viewport
 * @param {Camera} camera
 * @param {(event: MouseEvent) => Point} placeOf
 */
function dragAndPinch(viewport, camera, placeOf) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  let dragging = false;
  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  viewport.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, placeOf(event));
    dragging = pointers.size > 1;
  });
  viewport.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), placeOf(event)];
    if (!from || (!dragging && Math.hypot(to.x - from.x, to.y - from.y) < SLOP)) return;
    dragging = true;
    // The click that ends a drag then goes to the viewport, and not to what lies under the pointer.
    viewport.setPointerCapture(event.pointerId);
    const before = grip();
    pointers.set(event.pointerId, to);
    const after = grip();
    if (before.spread && after.spread) camera.zoomBy(after.spread / before.spread, before);
    camera.panBy({ x: after.x - before.x, y: after.y - before.y });
  });
  for (const kind of /** @type {const} */ (["pointerup", "pointercancel"])) {
    addEventListener(kind, (event) => pointers.delete(event.pointerId));
  }
}
