// A list of rows is text, as a spreadsheet copies it. This shows the same text as cells, for typing it by hand.
"use strict";

// The headings show what separates the cells. Quotes hold a cell together.
function cellsOf(text) {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  const separator = ["\t", ";", ","].find((each) => lines[0]?.includes(each)) ?? "\t";
  const cell = new RegExp(`${separator}(?:"((?:[^"]|"")*)"(?=${separator}|$)|([^${separator}]*))`, "g");
  const rows = lines.map((line) => (
    [...(separator + line).matchAll(cell)].map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare)
  ));
  return { separator, rows };
}

function tableFor(area) {
  const { separator, rows: [headings = [""], ...rows] } = cellsOf(area.value.trim() ? area.value : area.defaultValue);
  const table = document.createElement("table");
  const [head, body] = [table.createTHead().insertRow(), table.createTBody()];
  const width = Math.max(headings.length, ...rows.map((row) => row.length));
  const titles = Array.from({ length: width }, (_, n) => headings[n] ?? "");
  titles.forEach((title) => head.append(Object.assign(document.createElement("th"), { scope: "col", textContent: title })));

  const choices = new Map(Object.entries(JSON.parse(area.dataset.choices)));
  const lists = titles.map((title, n) => {
    const list = Object.assign(document.createElement("datalist"), { id: `${area.id}.choices.${n}` });
    list.append(...(choices.get(title) ?? []).map((label) => new Option(label, label)));
    return list;
  });

  const add = (values = []) => {
    const row = body.insertRow();
    titles.forEach((title, n) => {
      const input = row.insertCell().appendChild(document.createElement("input"));
      Object.assign(input, { value: values[n] ?? "", ariaLabel: `${title} ${body.rows.length}` });
      if (choices.has(title)) input.setAttribute("list", lists[n].id);
    });
  };
  const quoted = (text) => (text.includes(separator) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);
  [...(area.value.trim() ? rows : []), [], []].forEach((values) => add(values));
  table.addEventListener("input", () => {
    const typed = [...body.rows].map((row) => [...row.querySelectorAll("input")].map((cell) => cell.value));
    const filled = (row) => row.some((text) => text.trim());
    if (filled(typed.at(-1))) add();
    area.value = [titles, ...typed.filter(filled)].map((row) => row.map(quoted).join(separator)).join("\n");
  });
  // The page's own handler then fills the cells.
  table.addEventListener("paste", (event) => {
    const lines = event.clipboardData.getData("text").trimEnd().split("\n");
    const end = event.target.closest("tr").sectionRowIndex + lines.length;
    while (body.rows.length < end) add();
  });
  // As in a spreadsheet, Enter goes down a row. It must not send a half-typed table.
  table.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const cell = event.target.closest("td");
    cell.parentElement.nextElementSibling?.cells[cell.cellIndex].firstChild.focus();
  });
  const grid = Object.assign(document.createElement("div"), { className: "grid" });
  grid.append(table, ...lists);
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
  // A link to an error needs the text: it has the lines that the error counts.
  for (const link of document.querySelectorAll(`a[href="#${CSS.escape(area.id)}"]`)) {
    link.addEventListener("click", () => show(false));
  }
  area.addEventListener("rows-read", () => show(Boolean(grid)));
  area.after(button);
  show(false);
}
