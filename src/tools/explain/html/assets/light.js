// @ts-check
// Links the panes. Each piece has the number of its judgment as `data-n`. Judgments are
// numbered premises first, so those under one are the run from its `data-first` up to it.

/** @typedef {HTMLElement | SVGElement} Piece */
/** @typedef {{ number: number, judgment: Piece | undefined, pointed: Element | null }} Lit */

/** Lighting up more premises than this would be slow, and would show nothing. */
const MAX_WITHIN = 2000;

/** @type {WeakMap<Element, Map<number, Piece[]>>} */
const indexes = new WeakMap();
/** @type {Piece[]} */
let marked = [];

/**
 * @param {Element} parent
 * @returns {Piece[]}
 */
function piecesOf(parent) {
  return /** @type {Piece[]} */ ([...parent.querySelectorAll("[data-n]")]);
}

/**
 * @param {EventTarget | null} target
 * @returns {Piece | null}
 */
function pieceAt(target) {
  return target instanceof Element ? target.closest("[data-n]") : null;
}

/**
 * @param {Piece} piece
 * @returns {Element | null} the nearest folded judgment that hides it
 */
function folderOf(piece) {
  const from = piece.matches("summary") ? piece.parentElement?.parentElement : piece;
  return from?.closest("details:not([open])") ?? null;
}

/**
 * A section's pieces by judgment, found when it is first needed.
 * @param {Element} section
 * @returns {Map<number, Piece[]>}
 */
function indexOf(section) {
  const index = indexes.get(section) ?? new Map();
  if (!indexes.has(section)) {
    for (const piece of piecesOf(section)) {
      const number = Number(piece.dataset.n);
      if (!index.has(number)) index.set(number, []);
      index.get(number).push(piece);
    }
    indexes.set(section, index);
  }
  return index;
}

/**
 * Scrolls the pane of a piece, and nothing around it, until the piece can be seen.
 * @param {Element} piece
 * @returns {void}
 */
function reveal(piece) {
  const scroller = piece.closest(".scroll");
  if (!scroller) return;
  const [box, view] = [piece.getBoundingClientRect(), scroller.getBoundingClientRect()];
  /** @type {(start: number, size: number, room: number) => number} */
  const distance = (start, size, room) =>
    start >= 0 && start + Math.min(size, room / 2) <= room ? 0 : start - Math.max(0, room - size) / 2;
  scroller.scrollBy(
    distance(box.left - view.left, box.width, scroller.clientWidth),
    distance(box.top - view.top, box.height, scroller.clientHeight),
  );
}

/**
 * Lights up the pieces of a judgment, and brings them into view. The section gets an event "lit".
 * @param {Element} section
 * @param {number} number
 * @param {Element | null} pointed the piece that the reader is at, whose pane stays still
 * @returns {void}
 */
export function light(section, number, pointed) {
  const index = indexOf(section);
  const own = index.get(number) ?? [];
  const judgment = own.find((other) => other.dataset.first !== undefined);
  const first = Math.max(Number(judgment?.dataset.first ?? number), number - MAX_WITHIN);

  for (const other of marked) other.classList.remove("lit", "within");
  // Where only one statement is derived, the rest of its function belongs to no judgment.
  marked = judgment || !section.querySelector(".derivation") ? [...own] : [];
  for (const other of marked) other.classList.add("lit");
  for (let premise = first; premise < number; premise++) {
    for (const other of index.get(premise) ?? []) {
      other.classList.add("within");
      marked.push(other);
    }
  }

  for (let folder; judgment && (folder = folderOf(judgment)); ) folder.setAttribute("open", "");
  /** @type {Lit} */
  const detail = { number, judgment, pointed };
  section.dispatchEvent(new CustomEvent("lit", { detail, bubbles: true }));
  for (const pane of section.querySelectorAll(".pane:not([hidden])")) {
    if (pane.contains(pointed)) continue;
    const shown = marked.find((other) => pane.contains(other) && other.checkVisibility());
    if (shown) reveal(shown);
  }
}

/**
 * @param {Piece} piece
 * @returns {void}
 */
function pointAt(piece) {
  const section = piece.closest("section");
  if (section) light(section, Number(piece.dataset.n), piece);
}

/**
 * Makes one piece its pane's only stop for the Tab key.
 * @param {Piece | undefined} piece
 * @returns {void}
 */
export function makeTabStop(piece) {
  piece?.closest(".pane")?.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
  piece?.setAttribute("tabindex", "0");
}

/**
 * Makes ready a section whose pieces are new, or have just come into view.
 * @param {Element} section
 * @returns {void}
 */
export function prepare(section) {
  indexes.delete(section);
  for (const pane of section.querySelectorAll(".pane")) {
    const pieces = piecesOf(pane);
    for (const piece of pieces) piece.setAttribute("tabindex", "-1");
    makeTabStop(pieces.find((piece) => piece.checkVisibility()));
  }
}

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  const piece = pieceAt(event.target);
  const pane = piece?.closest(".pane");
  if (!piece || !pane || !event.key.startsWith("Arrow") || event.altKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const isForward = event.key === "ArrowDown" || event.key === "ArrowRight";
  const folds = event.key === "ArrowLeft" || event.key === "ArrowRight";
  if (folds && piece.matches("summary") && piece.parentElement?.hasAttribute("open") !== isForward) {
    piece.parentElement?.toggleAttribute("open");
    return;
  }
  const pieces = isForward ? piecesOf(pane) : piecesOf(pane).reverse();
  const later = pieces.slice(pieces.indexOf(piece) + 1);
  later.find((other) => other.checkVisibility())?.focus();
}

document.addEventListener("keydown", onKey);
document.addEventListener("mouseover", ({ target }) => {
  const piece = pieceAt(target);
  if (piece) pointAt(piece);
});
document.addEventListener("focusin", ({ target }) => {
  const piece = pieceAt(target);
  if (!piece) return;
  makeTabStop(piece);
  pointAt(piece);
});
