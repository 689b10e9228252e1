// @ts-check
// Links the panes. Each piece has the number of its judgment as `data-n`. Judgments are
// numbered premises first, so those under one are the run from its `data-first` up to it.
"use strict";

/** @typedef {HTMLElement | SVGElement} Piece */

/** Lighting up more premises than this would be slow, and would show nothing. */
const MAX_WITHIN = 2000;

const root = document.documentElement;
const sections = [...document.querySelectorAll("section")];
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
 * @returns {boolean} whether it is in the chosen translation
 */
function isInMode(piece) {
  return !piece.closest(root.dataset.mode === "short" ? ".eager" : ".short");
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
 * Lights up the counterparts of a piece, and brings them into view.
 * @param {Piece} piece
 * @returns {void}
 */
function light(piece) {
  const section = piece.closest("section");
  if (!section) return;
  const index = indexOf(section);
  const number = Number(piece.dataset.n);
  const own = index.get(number) ?? [];
  const judgment = own.find((other) => other.dataset.first !== undefined);
  const first = Math.max(Number(judgment?.dataset.first ?? number), number - MAX_WITHIN);

  for (const other of marked) other.classList.remove("lit", "within");
  marked = judgment ? [...own] : [];
  for (const other of marked) other.classList.add("lit");
  for (let premise = first; premise < number; premise++) {
    for (const other of index.get(premise) ?? []) {
      other.classList.add("within");
      marked.push(other);
    }
  }

  for (let folder; judgment && (folder = folderOf(judgment)); ) folder.setAttribute("open", "");
  for (const pane of section.querySelectorAll(".pane")) {
    if (pane.contains(piece)) continue;
    const shown = marked.find((other) => pane.contains(other) && isInMode(other));
    shown?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

/**
 * Makes one piece its pane's only stop for the Tab key.
 * @param {Piece | undefined} piece
 * @returns {void}
 */
function makeTabStop(piece) {
  piece?.closest(".pane")?.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
  piece?.setAttribute("tabindex", "0");
}

/** @returns {void} */
function showChoices() {
  const menu = /** @type {HTMLSelectElement} */ (document.getElementById("declaration"));
  sections.forEach((section, position) => (section.hidden = position !== menu.selectedIndex));
  for (const pane of sections[menu.selectedIndex]?.querySelectorAll(".pane") ?? []) {
    const pieces = piecesOf(pane);
    for (const piece of pieces) piece.setAttribute("tabindex", "-1");
    makeTabStop(pieces.find(isInMode));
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
  later.find((other) => isInMode(other) && !folderOf(other))?.focus();
}

document.addEventListener("keydown", onKey);
document.addEventListener("mouseover", ({ target }) => {
  const piece = pieceAt(target);
  if (piece) light(piece);
});
document.addEventListener("focusin", ({ target }) => {
  const piece = pieceAt(target);
  if (!piece) return;
  makeTabStop(piece);
  light(piece);
});
document.getElementById("declaration")?.addEventListener("change", showChoices);
for (const radio of document.querySelectorAll("input")) {
  if (radio.type !== "radio") continue;
  radio.checked = radio.value === root.dataset.mode;
  radio.addEventListener("change", () => {
    root.dataset.mode = radio.value;
    showChoices();
  });
}
document.getElementById("theme")?.addEventListener("click", () => {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
});
showChoices();
