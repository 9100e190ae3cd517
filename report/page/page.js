// Turns what the user does into changes and requests. Every number and every chart comes from the server.

import { element, isControl } from "./morph.js";
import * as project from "./project.js";
import * as readings from "./readings.js";
import { ask, download, report, tell } from "./server.js";
import { bringRegister, downloadRanking, rank, start } from "./start.js";
import { keepSpareRow, moveFocus } from "./table.js";

const { state, inTurn, apply } = project;

/** @param {HTMLElement} source */
function placeOf(source) {
  return JSON.parse(source.dataset.place ?? "[]");
}

/**
 * From the saved file, so that the command line gives the same.
 * @param {string} route
 * @param {string} stem
 * @param {string} [format]
 */
function handOver(route, stem, format = "pdf") {
  return inTurn(async () => {
    await project.reload(false);
    if ((project.isUnsaved() || state.version === null) && !(await project.save())) return;
    download(route, { ...state, format }, `${stem.replace(/\.[^.]*$/, "")}-${route}.${format}`).catch(report);
  });
}

/** @param {string} id A field's, or else that of the nearest group around it. */
function goTo(id) {
  const steps = id.split("-");
  const ids = steps.map((_, cut) => steps.slice(0, steps.length - cut).join("-"));
  const target = [...ids.flatMap((own) => [own, `mistakes-${own}`]), "form"].map((own) => document.getElementById(own)).find(Boolean);
  for (let part = target?.closest("details"); part; part = part.parentElement?.closest("details")) part.open = true;
  const control = isControl(target) ? target : (target?.closest("section") ?? target)?.querySelector("input, select, textarea");
  if (control instanceof HTMLElement) control.focus();
  target?.scrollIntoView({ block: "center" });
}

/** @type {Record<string, (button: HTMLElement) => unknown>} */
const actions = {
  "open": ({ dataset: { file } }) => inTurn(async () => project.load(await ask("open", { file }))),
  "begin": ({ dataset: { example } }) => inTurn(async () => project.load(await ask("begin", { example }))),
  "close": () =>
    inTurn(async () => {
      if (!project.isUnsaved() || confirm("Leave this project without saving your changes?")) await start(false);
    }),
  "save": () => inTurn(async () => void (await project.save())),
  "save-copy": () => inTurn(project.saveCopy),
  "take-theirs": () => inTurn(() => project.reload(true)),
  "undo": () => project.travel("past"),
  "redo": () => project.travel("future"),
  "dismiss": () => tell(""),
  "append": async (button) => {
    const section = button.closest("section");
    await apply({ kind: "append", place: placeOf(button) });
    goTo([...(section?.querySelectorAll("fieldset") ?? [])].at(-1)?.querySelector("input, select")?.id ?? "");
  },
  "remove": (button) => {
    readings.look(null);
    return apply({ kind: "remove", place: placeOf(button) });
  },
  "add-input": (button) =>
    apply({ kind: "add-input", place: placeOf(button), text: button.parentElement?.querySelector("input")?.value ?? "" }),
  "go-to": async ({ dataset: { id = "", position } }) => {
    if (position) await project.select(Number(position));
    goTo(id);
  },
  "keep-variant": () => apply({ kind: "keep-variant" }),
  "reset-sliders": () => {
    state.sliders = {};
    project.see();
  },
  "show-sheet": ({ dataset: { draft = "{}", position } }) => readings.look({ keys: JSON.parse(draft), replaces: Number(position) }),
  "close-sheet": () => readings.look(null),
  "pick": ({ dataset: { key = "", value = "" } }) => readings.pick(key, value),
  "pick-sheet": ({ dataset: { value = "" } }) => readings.pickSheet(value),
  "keep-readings": readings.keep,
  "plan": ({ dataset: { format } }) => handOver("plan", state.file, format),
  "record": ({ dataset: { format } }) => handOver("record", state.draft?.keys.file ?? "lot", format),
  "stock": ({ dataset: { format = "xlsx" } }) => downloadRanking(format),
};

/**
 * @param {string} name
 * @param {HTMLElement} source
 */
function act(name, source) {
  Promise.resolve(actions[name]?.(source)).catch(report);
}

document.addEventListener("click", ({ target, detail }) => {
  const button = target instanceof Element ? target.closest("button") : null;
  // The second click of a double one would remove the row that has moved up.
  if (button?.dataset.do === "remove" && detail > 1) return;
  if (button?.dataset.do) act(button.dataset.do, button);
});

document.addEventListener("input", ({ target }) => {
  if (!isControl(target)) return;
  const { id, value, dataset } = target;
  keepSpareRow(target);
  if (id === "file") project.rename(value);
  else if (id === "text") void project.type(id, value);
  else if (id === "stock-life") rank();
  else if (dataset.slider) {
    state.sliders[dataset.slider] = Number(value);
    project.see();
  } else if (target.closest("#draft")) readings.pick(dataset.key ?? "", value);
  else if (dataset.place) void project.type(id, { kind: "type", place: placeOf(target), text: value });
});

document.addEventListener("focusin", ({ target }) => {
  const row = isControl(target) ? target.closest("[data-component]") : null;
  if (row instanceof HTMLElement) void project.select(Number(row.dataset.component));
});

document.addEventListener("paste", (event) => {
  const [cell, text] = [event.target, event.clipboardData?.getData("text/plain") ?? ""];
  if (!(isControl(cell) && cell.closest("#components") && /[\t\n]/.test(text))) return;
  event.preventDefault();
  void apply({ kind: "paste", place: placeOf(cell), text });
});

/** @param {File | undefined} file */
function take(file) {
  if (file) void (element("work").hidden ? inTurn(() => bringRegister(file)) : readings.bring(file));
}

document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement && target.type === "file")) return;
  take(target.files?.[0]);
  target.value = "";
});

for (const name of /** @type {const} */ (["dragover", "drop"])) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.dataTransfer.files.length > 1) tell("Drop one file at a time.", "bad");
    else take(event.dataTransfer.files[0]);
  });
}

document.addEventListener("keydown", (event) => {
  const [key, target] = [event.key?.toLowerCase(), event.target];
  if (element("work").hidden || !(target instanceof HTMLElement)) return;
  if (key === "enter" && target.matches(".unbound")) target.closest("p")?.querySelector("button")?.click();
  if (key === "enter" && target.matches("#components input")) moveFocus(target, event.shiftKey ? -1 : 1);
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const hasOwnUndo = target.closest("#draft, #file, .unbound");
  const name = key === "s" ? "save" : hasOwnUndo ? "" : { y: "redo", z: event.shiftKey ? "redo" : "undo" }[key];
  if (!name) return;
  event.preventDefault();
  act(name, target);
});

addEventListener("beforeunload", (event) => {
  if (project.isUnsaved() || project.isBusy()) event.preventDefault();
});

// The project or its readings may have been edited in another window.
addEventListener("focus", () => void inTurn(project.lookAgain));

void inTurn(() => start(true));
