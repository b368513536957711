// Conveniences only: every page works without them.
"use strict";

const drawer = document.getElementById("derivation");
let opener = null;

document.addEventListener("htmx:afterSwap", (event) => {
  if (event.detail.target !== drawer) return;
  const link = event.detail.requestConfig.elt;
  if (document.body.contains(link) && !drawer.contains(link)) opener = link;
  drawer.querySelector(".step")?.focus();
});

function closeDrawer() {
  if (!drawer.firstChild) return;
  drawer.replaceChildren();
  opener?.focus();
}

document.addEventListener("click", (event) => {
  if (event.target.closest("#derivation .close")) closeDrawer();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeDrawer();
});

const entry = document.querySelector("form.entry");
const errors = document.getElementById("errors");
let unsaved = errors !== null;
errors?.focus();
entry?.addEventListener("input", () => { unsaved = true; });
entry?.addEventListener("submit", () => { unsaved = false; });
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

// Cells copied from a spreadsheet fill the grid, starting at the cell that has the focus.
document.addEventListener("paste", (event) => {
  const start = event.target.closest?.(".grid td");
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!start || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const rows = [...start.closest("tbody").rows].slice(start.parentElement.sectionRowIndex);
  const pasted = text.split(/\r?\n/).map((line) => line.split("\t"));
  if (pasted.length > rows.length || pasted.some((cells) => start.cellIndex + cells.length > rows[0].cells.length)) {
    window.alert("The copied cells do not fit the grid from here, so nothing was pasted.");
    return;
  }
  pasted.forEach((cells, row) => cells.forEach((value, column) => {
    rows[row].cells[start.cellIndex + column].querySelector("input, select").value = value.trim();
  }));
  unsaved = true;
});
