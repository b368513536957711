// Conveniences only: every page works without them.
"use strict";

const drawer = document.getElementById("derivation");
let opener = null;

// A number opens its derivation beside the page.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a.figure");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (!drawer.contains(link)) opener = link;
  await htmx.ajax("get", link.href, drawer);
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
let unsaved = entry?.hasAttribute("data-unsaved") ?? false;
document.getElementById("errors")?.focus();
entry?.addEventListener("input", () => { unsaved = true; });
entry?.addEventListener("submit", (event) => {
  // A draft is a download: the page stays, and what was typed is still not saved.
  const was = unsaved;
  unsaved = false;
  if (event.submitter?.name === "_draft") setTimeout(() => { unsaved = was; }, 500);
});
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
    window.alert(document.body.dataset.misfit);
    return;
  }
  pasted.forEach((cells, row) => cells.forEach((value, column) => {
    rows[row].cells[start.cellIndex + column].querySelector("input, select").value = value.trim();
  }));
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
});

document.querySelector("form.upload input[type=file]")?.addEventListener("change", (event) => {
  if (event.target.files.length) event.target.form.submit();
});

for (const button of navigator.clipboard ? document.querySelectorAll("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = button.dataset.done;
  });
}

// The keyboard can scroll a table that is wider than its card.
const widths = new ResizeObserver((changes) => changes.forEach(({ target }) => {
  if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  else target.removeAttribute("tabindex");
}));
document.addEventListener("htmx:load", (event) => {
  event.target.querySelectorAll(".figures").forEach((table) => widths.observe(table));
});

// A browser writes a date in its own order of day and month, so the form says it in words too.
for (const input of document.querySelectorAll(".is-date input")) {
  const words = document.createElement("output");
  const say = () => {
    const options = { dateStyle: "long", timeZone: "UTC" };
    words.textContent = input.valueAsDate?.toLocaleDateString(document.documentElement.lang, options) ?? "";
  };
  input.after(words);
  input.addEventListener("input", say);
  say();
}
