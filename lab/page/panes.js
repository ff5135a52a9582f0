// The tabs of the trainer's desk. The page's address keeps the choice over a reload.

import { byId } from "./link.js";

/**
 * @param {() => void} onChange
 * @returns {(pane: string) => void} shows a pane, by its id
 */
export function openPanes(onChange) {
  const tabs = [...document.querySelectorAll("[role=tab]")];
  const panes = tabs.map((tab) => byId(tab.getAttribute("aria-controls") ?? ""));
  /** @param {string} id */
  const show = (id) => {
    const chosen = panes.find((pane) => pane.id === id) ?? panes[0];
    panes.forEach((pane, index) => {
      pane.hidden = pane !== chosen;
      tabs[index].setAttribute("aria-selected", `${pane === chosen}`);
    });
    history.replaceState(null, "", `#${chosen.id.replace("pane-", "")}`);
    onChange();
  };
  tabs.forEach((tab, index) => tab.addEventListener("click", () => show(panes[index].id)));
  show(location.hash.replace("#", "pane-"));
  return show;
}
