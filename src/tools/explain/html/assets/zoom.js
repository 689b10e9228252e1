// @ts-check
// Fits a picture to its pane, and lets the reader zoom it and drag it. A picture is a graph, or a
// derivation with bars. Its size follows the pane's variable `--scale`, and the pane scrolls as any other.

const PICTURES = ".pane.graph, :root[data-bars] .pane.derivation";
const ZOOM_STEP = 1.25;
const [MIN_SCALE, MAX_SCALE] = [0.02, 3];
/** A picture opens whole if it fits at this scale. Words are all there is to a tree, so it needs more. */
const [MIN_GRAPH_SCALE, MIN_TREE_SCALE] = [0.36, 0.55];
/** Any other opens on a part, which must then be legible. */
const LEGIBLE_SCALE = 0.75;
/** In pixels: the padding of a pane, and how far the pointer moves before a click is a drag. */
const [MARGIN, MIN_DRAG] = [24, 4];

/** The panes whose reader has chosen a scale. The others are fitted whenever they change. */
const zoomed = new WeakSet();
const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => fitIfFree(target)));
/** @type {{ scroller: Element, x: number, y: number } | null} */
let drag = null;

/**
 * @param {Element | EventTarget | null} inside
 * @returns {{ pane: HTMLElement, scroller: Element, canvas: Element, scale: number } | null}
 */
function pictureAt(inside) {
  const pane = inside instanceof Element ? inside.closest(PICTURES) : null;
  const [scroller, canvas] = [pane?.querySelector(".scroll"), pane?.querySelector(".canvas")];
  if (!(pane instanceof HTMLElement) || !scroller || !canvas || !pane.checkVisibility()) return null;
  return { pane, scroller, canvas, scale: Number(pane.style.getPropertyValue("--scale") || 1) };
}

/**
 * Shows all of a picture, or else what is lit in it, or else its entry block or its conclusion.
 * @param {Element} inside
 * @param {number} least the smallest scale at which to show all of it
 * @returns {void}
 */
function fit(inside, least) {
  const picture = pictureAt(inside);
  if (!picture) return;
  const { pane, scroller, canvas, scale } = picture;
  const [whole, view] = [canvas.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const ratio = Math.min((view.width - MARGIN) / whole.width, (view.height - MARGIN) / whole.height);
  const fitting = Math.min(1, scale * ratio || 1);
  pane.style.setProperty("--scale", String(fitting >= least ? fitting : LEGIBLE_SCALE));
  const starts = [".lit", ".within", ".block, .shown > summary"].flatMap((start) => [...canvas.querySelectorAll(start)]);
  const start = starts.find((one) => one.checkVisibility());
  if (!start) return;
  const { left, width, top, height } = start.getBoundingClientRect();
  scroller.scrollBy(
    left + width / 2 - view.left - scroller.clientWidth / 2,
    top + Math.min(height, scroller.clientHeight - MARGIN) / 2 - view.top - scroller.clientHeight / 2,
  );
}

/**
 * @param {Element} pane
 * @returns {void}
 */
export function fitIfFree(pane) {
  sizes.observe(pane);
  if (!zoomed.has(pane)) fit(pane, pane.matches(".graph") ? MIN_GRAPH_SCALE : MIN_TREE_SCALE);
}

/**
 * Fits the pictures that are new in `part`, which is a pane or has some.
 * @param {Element} part
 * @returns {void}
 */
export function fitAnew(part) {
  for (const pane of [part, ...part.querySelectorAll(".pane")].filter((one) => one.matches(PICTURES))) {
    zoomed.delete(pane);
    fitIfFree(pane);
  }
}

/**
 * Zooms so that the point under the pointer stays where it is, or else the middle of the pane.
 * @param {EventTarget | null} inside
 * @param {number} factor
 * @param {MouseEvent} [pointer]
 * @returns {void}
 */
function zoom(inside, factor, pointer) {
  const picture = pictureAt(inside);
  if (!picture) return;
  const { pane, scroller, canvas, scale } = picture;
  const [before, view] = [canvas.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const x = pointer?.clientX ?? view.left + view.width / 2;
  const y = pointer?.clientY ?? view.top + view.height / 2;
  zoomed.add(pane);
  pane.style.setProperty("--scale", String(Math.max(MIN_SCALE, Math.min(MAX_SCALE, scale * factor))));
  const after = canvas.getBoundingClientRect();
  scroller.scrollBy(
    after.left + ((x - before.left) * after.width) / before.width - x,
    after.top + ((y - before.top) * after.height) / before.height - y,
  );
}

/**
 * Obeys a button, or the key that it stands for.
 * @param {Event} event
 * @param {string | null | undefined} key
 * @returns {void}
 */
function obey(event, key) {
  const picture = pictureAt(event.target);
  if (!picture || !key || !["+", "=", "-", "0"].includes(key)) return;
  event.preventDefault();
  if (key !== "0") return zoom(picture.pane, key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
  zoomed.add(picture.pane);
  fit(picture.pane, 0);
}

document.addEventListener("click", (event) => {
  if (event.target instanceof Element) obey(event, event.target.getAttribute("data-zoom"));
});
document.addEventListener("keydown", (event) => {
  if (!event.ctrlKey && !event.metaKey && !event.altKey) obey(event, event.key);
});
// A browser reports a pinch on a touchpad as the wheel with Ctrl.
document.addEventListener(
  "wheel",
  (event) => {
    if (!(event.ctrlKey || event.metaKey) || !pictureAt(event.target)) return;
    event.preventDefault();
    zoom(event.target, ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 30)), event);
  },
  { passive: false },
);

// A finger scrolls a pane already, so only a mouse drags. The scroll bars keep their own meaning.
document.addEventListener("pointerdown", ({ target, pointerType, button, clientX: x, clientY: y }) => {
  const scroller = pictureAt(target)?.scroller;
  if (!scroller || pointerType !== "mouse" || button !== 0) return;
  const { left, top } = scroller.getBoundingClientRect();
  if (y >= top && y < top + scroller.clientHeight && x < left + scroller.clientWidth) drag = { scroller, x, y };
});
document.addEventListener("pointermove", ({ pointerId, buttons, clientX: x, clientY: y }) => {
  if (buttons === 0) drag = null;
  if (!drag) return;
  if (!drag.scroller.hasPointerCapture(pointerId) && Math.hypot(x - drag.x, y - drag.y) < MIN_DRAG) return;
  drag.scroller.setPointerCapture(pointerId);
  drag.scroller.scrollBy(drag.x - x, drag.y - y);
  drag = { ...drag, x, y };
});
document.addEventListener("pointerup", () => (drag = null));
