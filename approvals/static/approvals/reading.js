// How a file is read: the chart and the grid of a mapping page, and the same for a table within a form.
"use strict";

function markChosenCycle() {
  for (const span of document.querySelectorAll(".drives [data-field]")) {
    span.classList.toggle("chosen", document.getElementById(span.dataset.field).value === span.dataset.value);
  }
}
markChosenCycle();
document.addEventListener("change", markChosenCycle);

document.addEventListener("click", (event) => {
  const span = event.target.closest(".drives [data-field]");
  if (span) {
    const field = document.getElementById(span.dataset.field);
    field.value = span.dataset.value;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
  // A name in the grid leads to its choice, which may be folded away.
  const link = event.target.closest(".file-grid a");
  if (link) {
    event.preventDefault();
    const field = document.getElementById(link.getAttribute("href").slice(1));
    field.closest("details")?.setAttribute("open", "");
    field.focus();
  }
});

// A table's file is read as soon as it is chosen. Its rows fill the field, so they outlast an error in the form.
for (const area of document.querySelectorAll("textarea[data-as-table]")) {
  const input = area.form.elements[`${area.name}.file`];
  const status = Object.assign(document.createElement("p"), { className: "hint", role: "status" });
  const button = Object.assign(document.createElement("button"), { type: "button", className: "button" });
  button.textContent = area.dataset.howRead;
  input.parentElement.after(button, status);
  let [file, answers] = [null, "{}"];

  const read = async (data) => {
    data.set("csrfmiddlewaretoken", area.form.elements.csrfmiddlewaretoken.value);
    data.set("_table", area.name);
    data.set(file ? "_file" : "_text", file ?? area.value);
    if (!data.has("_answers")) data.set("_answers", answers);
    const response = await fetch(location.href, { method: "POST", body: data }).catch(() => null);
    const page = new DOMParser().parseFromString(response?.ok ? await response.text() : "", "text/html");
    const form = page.querySelector("form[data-rows]");
    status.textContent = form ? "" : area.dataset.notRead;
    return form;
  };
  const take = (form) => {
    if (form.dataset.rows === "0") return false;
    area.value = form.querySelector("[data-text]").value;
    area.dispatchEvent(new Event("rows-read", { bubbles: true }));
    [answers, input.value, status.textContent] = [file ? form.elements._answers.value : "{}", "", form.dataset.summary];
    return true;
  };
  const show = (form) => {
    document.getElementById("table-dialog")?.remove();
    const dialog = Object.assign(document.createElement("dialog"), { id: "table-dialog" });
    dialog.setAttribute("aria-labelledby", "table-dialog-title");
    dialog.append(form);
    dialog.addEventListener("close", () => dialog.remove());
    form.querySelector("[data-close]").addEventListener("click", () => dialog.close());
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const next = await read(new FormData(form));
      if (next && !take(next)) show(next);
      else dialog.close();
    });
    document.body.append(dialog);
    dialog.showModal();
  };
  input.addEventListener("change", async () => {
    [file, answers] = [input.files[0] ?? null, "{}"];
    const form = file && await read(new FormData());
    if (form && !take(form)) show(form);
  });
  area.parentElement.addEventListener("input", (event) => {
    if (event.target !== input) [file, answers] = [null, "{}"];
  });
  button.addEventListener("click", async () => {
    const form = await read(new FormData());
    if (form) show(form);
  });
}
