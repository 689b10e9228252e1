// @ts-check
// Lets the reader hide the panes and change their sizes. A size is a share of the room, kept in a
// variable of the style sheet, so that it holds for every declaration.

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
 * @returns {[Element | null, Element | null]} the nearest part before it that is shown, and the part after it
 */
function neighboursOf(grip) {
  let before = grip.previousElementSibling;
  while (before && (before.matches(".grip") || !isShown(before))) before = before.previousElementSibling;
  return [before, grip.nextElementSibling];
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
  const [first, second] = neighboursOf(grip);
  if (!isShown(first) || !isShown(second)) return;
  const side = partsColumns(grip) ? "offsetWidth" : "offsetHeight";
  const room = first[side] + second[side];
  const size = Math.max(MIN_PANE, Math.min(room - MIN_PANE, first[side] + distance));
  // The two keep the sum of their shares, so that a third part beside them keeps its size.
  const shares = Number(getComputedStyle(first).flexGrow) + Number(getComputedStyle(second).flexGrow);
  document.documentElement.style.setProperty(`--${first.dataset.part}`, String((shares * size) / room));
  document.documentElement.style.setProperty(`--${second.dataset.part}`, String((shares * (room - size)) / room));
}

/**
 * Shows the panes whose boxes are ticked, and the grips between those.
 * @param {Iterable<HTMLInputElement>} boxes
 * @returns {void}
 */
export function showChosenPanes(boxes) {
  for (const box of boxes) {
    for (const pane of document.querySelectorAll(`.pane.${box.value}`)) {
      pane.toggleAttribute("hidden", !box.checked);
    }
  }
  for (const group of document.querySelectorAll(".group")) {
    group.toggleAttribute("hidden", !group.querySelector(".pane:not([hidden])"));
  }
  for (const grip of document.querySelectorAll(".grip")) {
    grip.toggleAttribute("hidden", !neighboursOf(grip).every(isShown));
  }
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
  // In text, these keys select.
  if (event.target.closest("input, [contenteditable]")) return;
  const isSideways = event.key === "ArrowLeft" || event.key === "ArrowRight";
  let grip = null;
  for (let around = event.target.parentElement; around && !grip; around = around.parentElement) {
    const own = around.querySelector(":scope > .grip:not([hidden])");
    if (own && partsColumns(own) === isSideways) grip = own;
  }
  if (!grip) return;
  event.preventDefault();
  moveGrip(grip, event.key === "ArrowLeft" || event.key === "ArrowUp" ? -KEY_STEP : KEY_STEP);
});
