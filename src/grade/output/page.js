// @ts-check
// Shows, under the grid, why the chosen cell did not pass.
"use strict";

document.addEventListener("focusin", ({ target }) => {
  const which = document.getElementById("which");
  const why = document.getElementById("why");
  if (!(target instanceof HTMLTableCellElement) || !which || !why) return;
  const student = target.parentElement?.querySelector("span")?.textContent;
  // The student and the total come before the first test.
  const test = document.querySelectorAll("th.test")[target.cellIndex - 2]?.getAttribute("title");
  which.textContent = `${student}, ${test}`;
  why.textContent = target.title;
});
