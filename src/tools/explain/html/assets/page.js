// @ts-check
// Obeys the controls in the page's header.
import { drawTree } from "./bars.js";
import { showChosenPanes } from "./grips.js";
import { prepare } from "./light.js";
import { switchTheme } from "./theme.js";
import { fitAnew } from "./zoom.js";

const root = document.documentElement;
const menu = /** @type {HTMLSelectElement} */ (document.getElementById("declaration"));
const inputs = [...document.querySelectorAll("input")];
const radios = inputs.filter((input) => input.type === "radio");

/** @returns {void} */
function showChoices() {
  root.dataset.mode = radios.find((radio) => radio.checked)?.value ?? root.dataset.mode;
  const sections = [...document.querySelectorAll("section")];
  sections.forEach((section, position) => (section.hidden = position !== menu.selectedIndex));
  showChosenPanes(inputs.filter((input) => input.type === "checkbox"));
  const section = sections[menu.selectedIndex];
  if (!section) return;
  prepare(section);
  drawTree(section);
  fitAnew(section);
}

for (const radio of radios) radio.checked = radio.value === root.dataset.mode;
document.addEventListener("change", showChoices);
document.getElementById("theme")?.addEventListener("click", switchTheme);
showChoices();
