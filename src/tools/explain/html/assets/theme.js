// @ts-check
// Switches between light and dark colours. Until the reader has chosen, they are the system's.

/** @returns {string} the colours that are now chosen */
export function switchTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme || system) === "dark" ? "light" : "dark";
  return dataset.theme;
}
