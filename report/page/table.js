// The table of components, which behaves like a spreadsheet.

/**
 * The next empty row must be there before the server has answered, or quick typing would run off the table.
 * @param {Element} cell One that is being typed in.
 */
export function keepSpareRow(cell) {
  const row = cell.closest("#components tbody:last-of-type");
  if (!(row instanceof HTMLElement)) return;
  const next = Number(row.dataset.component) + 1;
  const spare = /** @type {HTMLElement} */ (row.cloneNode(true));
  [spare.id, spare.dataset.component] = [`row-${next}`, String(next)];
  for (const own of spare.querySelectorAll("input, button")) {
    const control = /** @type {HTMLInputElement} */ (own);
    control.id &&= control.id.replace(/\d+/, String(next));
    control.dataset.place = control.dataset.place?.replace(/\d+/, String(next));
    control.value = "";
  }
  row.querySelector("button")?.removeAttribute("disabled");
  row.after(spare);
}

/**
 * @param {HTMLElement} cell
 * @param {number} rows Downwards.
 */
export function moveFocus(cell, rows) {
  const below = document.getElementById(cell.id.replace(/\d+/, (row) => String(Number(row) + rows)));
  if (below instanceof HTMLInputElement) {
    below.focus();
    below.select();
  }
}
