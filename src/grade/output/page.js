// @ts-check
// Shows, at the foot of the window, why the chosen test did not pass.
"use strict";

document.addEventListener("focusin", ({ target }) => {
  const which = document.getElementById("which");
  const why = document.getElementById("why");
  if (!(target instanceof HTMLTableCellElement) || !which || !why) return;
  const student = target.parentElement?.firstElementChild?.textContent;
  // The student's name comes before the first test.
  const test = target.closest("table")?.querySelectorAll("th.test")[target.cellIndex - 1]?.getAttribute("title");
  which.textContent = `${student}, ${test}`;
  why.textContent = document.getElementById("reasons")?.children[Number(target.dataset.why)]?.textContent ?? "";
});
