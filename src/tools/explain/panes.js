// @ts-check
// Lets the reader hide the panes and change their sizes. A size is a share of the room, kept in a
// variable of the style sheet, so that it holds for every declaration.
"use strict";

/** In pixels. */
const MIN_PANE = 80;
const KEY_STEP = 40;

/**
 * @param {Element | null} element
 * @returns {element is HTMLElement}
 */
function isShown(element) {
  return element instanceof HTMLElement && !element.hidden;
}

/**
 * @param {Element} grip
 * @returns {boolean} whether what it parts stands side by side
 */
function partsColumns(grip) {
  return getComputedStyle(grip.parentElement ?? grip).flexDirection === "row";
}

/**
 * Moves a grip, and so shares the room of its two neighbours anew.
 * @param {Element} grip
 * @param {number} distance
 * @returns {void}
 */
function moveGrip(grip, distance) {
  const [first, second] = [grip.previousElementSibling, grip.nextElementSibling];
  if (!isShown(first) || !isShown(second)) return;
  const side = partsColumns(grip) ? "offsetWidth" : "offsetHeight";
  const room = first[side] + second[side];
  const size = Math.max(MIN_PANE, Math.min(room - MIN_PANE, first[side] + distance));
  document.documentElement.style.setProperty(`--${first.dataset.part}`, String(size));
  document.documentElement.style.setProperty(`--${second.dataset.part}`, String(room - size));
}

/**
 * Scrolls the graph so that its entry block is in the middle, at the top.
 * @returns {void}
 */
function showEntry() {
  const mode = document.documentElement.dataset.mode;
  const entry = document.querySelector(`section:not([hidden]) .graph :is(.scroll, .${mode}) > svg .block`);
  const scroller = entry?.closest(".scroll");
  if (!entry || !scroller) return;
  const [block, view] = [entry.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const margin = Math.max(0, (scroller.clientWidth - block.width) / 2);
  scroller.scrollBy(block.left - view.left - margin, block.top - view.top - 10);
}

/** @returns {void} */
function showChosenPanes() {
  for (const box of document.querySelectorAll("input")) {
    if (box.type !== "checkbox") continue;
    for (const pane of document.querySelectorAll(`.pane.${box.value}`)) {
      pane.toggleAttribute("hidden", !box.checked);
    }
  }
  for (const group of document.querySelectorAll(".group")) {
    group.toggleAttribute("hidden", !group.querySelector(".pane:not([hidden])"));
  }
  for (const grip of document.querySelectorAll(".grip")) {
    const neighbours = [grip.previousElementSibling, grip.nextElementSibling];
    grip.toggleAttribute("hidden", !neighbours.every(isShown));
  }
  showEntry();
}

document.addEventListener("pointerdown", (event) => {
  const grip = event.target;
  if (!(grip instanceof HTMLElement) || !grip.matches(".grip")) return;
  event.preventDefault();
  grip.setPointerCapture(event.pointerId);
});
document.addEventListener("pointermove", ({ target: grip, pointerId, clientX, clientY }) => {
  if (!(grip instanceof HTMLElement) || !grip.matches(".grip") || !grip.hasPointerCapture(pointerId)) return;
  const { left, top } = grip.getBoundingClientRect();
  moveGrip(grip, partsColumns(grip) ? clientX - left : clientY - top);
});
// Shift and an arrow move the nearest grip that can go that way.
document.addEventListener("keydown", (event) => {
  if (!event.shiftKey || !event.key.startsWith("Arrow") || !(event.target instanceof Element)) return;
  const isSideways = event.key === "ArrowLeft" || event.key === "ArrowRight";
  const grips = [".group", "section"].map((around) =>
    /** @type {Element} */ (event.target).closest(around)?.querySelector(":scope > .grip:not([hidden])"),
  );
  const grip = grips.find((one) => one && partsColumns(one) === isSideways);
  if (!grip) return;
  event.preventDefault();
  moveGrip(grip, event.key === "ArrowLeft" || event.key === "ArrowUp" ? -KEY_STEP : KEY_STEP);
});
// This comes after the controls' own listeners, which choose what is shown.
document.addEventListener("change", showChosenPanes);
showChosenPanes();
