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
for (const name of ["input", "rows-read"]) entry?.addEventListener(name, () => { unsaved = true; });
entry?.addEventListener("submit", (event) => {
  // A draft is a download: the page stays, and what was typed is still not saved.
  const was = unsaved;
  unsaved = false;
  if (event.submitter?.name === "_draft") setTimeout(() => { unsaved = was; }, 500);
});
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

// A part of a form that does not apply is out of sight, unless it holds a value or an error.
function showWhatApplies() {
  for (const part of entry.querySelectorAll("[data-only-if]")) {
    const applies = Object.entries(JSON.parse(part.dataset.onlyIf)).every(([name, values]) => {
      const path = part.dataset.name.split(".");
      const answer = path.map((_, n) => entry.elements[[...path.slice(0, n), name].join(".")]).findLast(Boolean);
      return !answer || values.includes(answer.value || answer.dataset.blank);
    });
    const inUse = [...part.querySelectorAll("[name]")].some((field) => (
      field.ariaInvalid || field === document.activeElement || !["", field.dataset.blank].includes(field.value)
    ));
    part.hidden = !applies && !inUse;
  }
}
if (entry) {
  showWhatApplies();
  entry.addEventListener("change", showWhatApplies);
  window.addEventListener("pageshow", showWhatApplies);
}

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

// Reading files loads the page anew, at once and again when they are read. What was typed is carried over.
const upload = document.querySelector("form.upload input[type=file]");
if (upload && entry) {
  const key = `typed ${location.pathname}`;
  const typed = JSON.parse(sessionStorage.getItem(key) ?? "{}");
  sessionStorage.removeItem(key);
  for (const [name, value] of Object.entries(typed)) {
    if (entry.elements[name]) entry.elements[name].value = value;
    unsaved = true;
  }
  const refused = entry.hasAttribute("data-unsaved");
  const served = (field) => (field.options ? field.querySelector("[selected]")?.value ?? "" : field.defaultValue);
  const carry = () => {
    for (const field of entry.querySelectorAll(":is(.field, .grid) [name]:not([type=file])")) {
      if (field.name in typed || field.value !== (refused ? "" : served(field))) typed[field.name] = field.value;
    }
    sessionStorage.setItem(key, JSON.stringify(typed));
    unsaved = false;
  };
  upload.addEventListener("change", () => {
    if (!upload.files.length) return;
    carry();
    upload.form.submit();
  });
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (event.detail.xhr.getResponseHeader("HX-Refresh")) carry();
  });
}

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
