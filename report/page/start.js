// What the page offers while no project is open.

import { element, show } from "./morph.js";
import { load } from "./project.js";
import { ask, download, follower, upload } from "./server.js";

let register = "";

function stockRequest() {
  return { file: register, design_life: /** @type {HTMLInputElement} */ (element("stock-life")).value };
}

export const rank = follower(
  "stock",
  async (signal) => {
    if (register) show(element("stock"), (await ask("stock", stockRequest(), signal)).html);
  },
  0,
);

/** @param {File} file */
export async function bringRegister(file) {
  register = await upload(file);
  element("ranking").hidden = false;
  element("stock").replaceChildren("Ranking …");
  rank();
}

/** @param {string} format */
export function downloadRanking(format) {
  return download("stock", { ...stockRequest(), format }, `stock.${format}`);
}

/** @param {boolean} opensFirst Whether to open the project that the command named. */
export async function start(opensFirst) {
  const { html, first } = await ask("start", {});
  register = "";
  show(element("start"), html);
  await load(null);
  if (opensFirst && first) await load(await ask("open", { file: first }));
}
