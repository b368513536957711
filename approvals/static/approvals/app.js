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
