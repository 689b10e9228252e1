// @ts-check
// Switches the derivation between an outline and a tree with bars. A whole function's tree is far too
// wide, so bars show one part at a time: a statement, with dots for the statements inside it.
import { makeTabStop } from "./light.js";
import { fitAnew } from "./zoom.js";

/** @returns {boolean} */
export function hasBars() {
  return document.documentElement.hasAttribute("data-bars");
}

/**
 * @param {Element | null | undefined} part
 * @returns {void}
 */
function showPart(part) {
  const pane = part?.closest(".pane");
  if (!part || !pane || !hasBars() || part.matches(".shown")) return;
  for (const other of pane.querySelectorAll(".shown, .around")) other.classList.remove("shown", "around");
  part.classList.add("shown");
  for (let outer = part.parentElement; outer?.matches("details"); outer = outer.parentElement) {
    outer.classList.add("around");
  }
  for (const inner of [part, ...pane.querySelectorAll(".around"), ...part.querySelectorAll("details")]) {
    if (inner.matches(".around") || inner.closest(".part") === part) inner.setAttribute("open", "");
  }
  pane.querySelector("[data-outward]")?.toggleAttribute("disabled", !part.parentElement?.closest(".part"));
  makeTabStop(part.querySelector("summary") ?? undefined);
  fitAnew(pane);
}

/**
 * Draws the derivation of a section as the reader has chosen, starting at the judgment that is lit.
 * @param {Element} section
 * @returns {void}
 */
export function drawTree(section) {
  section.querySelector("button[data-bars]")?.setAttribute("aria-pressed", String(hasBars()));
  section.querySelector(".shown")?.classList.remove("shown");
  showPart(section.querySelector(".derivation .lit")?.closest(".part") ?? section.querySelector(".part"));
}

document.addEventListener("lit", (event) => {
  const { judgment, pointed } = /** @type {CustomEvent<import("./light.js").Lit>} */ (event).detail;
  if (!pointed?.closest(".derivation")) showPart(judgment?.closest(".part"));
});
document.addEventListener("click", (event) => {
  if (!(event.target instanceof Element)) return;
  const section = event.target.closest("section");
  const inner = event.target.closest(".shown .part > summary");
  if (section && event.target.matches("button[data-bars]")) {
    document.documentElement.toggleAttribute("data-bars");
    drawTree(section);
  } else if (event.target.matches("[data-outward]")) {
    showPart(section?.querySelector(".shown")?.parentElement?.closest(".part"));
  } else if (inner && hasBars()) {
    event.preventDefault();
    showPart(inner.parentElement);
  }
});
