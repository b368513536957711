// A list of rows is text, as a spreadsheet copies it. This shows the same text as cells, for typing it by hand.
"use strict";

function tableFor(area) {
  const [headings, ...rows] = area.value.trimEnd().split(/\r?\n/).map((line) => line.split("\t"));
  const table = document.createElement("table");
  const [head, body] = [table.createTHead().insertRow(), table.createTBody()];
  const width = Math.max(headings.length, ...rows.map((row) => row.length));
  const titles = Array.from({ length: width }, (_, n) => headings[n] ?? "");
  titles.forEach((title) => head.append(Object.assign(document.createElement("th"), { scope: "col", textContent: title })));

  const add = (values = []) => {
    const row = body.insertRow();
    titles.forEach((title, n) => row.insertCell().append(
      Object.assign(document.createElement("input"), { value: values[n] ?? "", ariaLabel: `${title} ${body.rows.length}` }),
    ));
  };
  [...rows, [], []].forEach((values) => add(values));
  table.addEventListener("input", () => {
    const lines = [...body.rows].map((row) => [...row.querySelectorAll("input")].map((cell) => cell.value).join("\t"));
    if (lines.at(-1).trim()) add();
    area.value = [titles.join("\t"), ...lines.filter((line) => line.trim())].join("\n");
  });
  const grid = Object.assign(document.createElement("div"), { className: "grid" });
  grid.append(table);
  return grid;
}

for (const area of document.querySelectorAll("textarea[data-as-table]")) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "button" });
  let grid = null;
  const show = (asTable) => {
    grid?.remove();
    grid = asTable ? tableFor(area) : null;
    if (grid) area.after(grid);
    area.hidden = asTable;
    button.textContent = asTable ? area.dataset.asText : area.dataset.asTable;
  };
  button.addEventListener("click", () => {
    show(!grid);
    (grid?.querySelector("input") ?? area).focus();
  });
  area.after(button);
  show(false);
}
