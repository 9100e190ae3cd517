// The project that is open: its text, the way back through its changes, and its file.

import { element, overwritesTyping, show } from "./morph.js";
import { ask, follower, report, tell } from "./server.js";

/**
 * @typedef {{ keys: Record<string, string>, replaces: number | null, is_guessed?: boolean }} Draft
 * @typedef {{ kind: string, place?: unknown, text?: string }} Change
 * @typedef {{ file: string, text: string, version: string | null, note?: string }} Stored
 */

/** What the server is sent. */
export const state = {
  file: "",
  text: "",
  /** @type {string | null} */ version: null,
  /** @type {string | null} The last text that had no mistakes. */ sound: null,
  selected: 0,
  /** @type {Record<string, number>} */ sliders: {},
  /** @type {Draft | null} */ draft: null,
};

/** In milliseconds: how long the overview waits for the typing to end, and a result for its turn. */
const [PAUSE, PATIENCE] = [500, 300];

/** @type {Stored | null} As it was opened or saved. */
let stored = null;
/** @type {{ past: string[], future: string[] }} */
const history = { past: [], future: [] };
/** @type {{ id: string, base: string } | null} All typing in one field is one change, of the text before it. */
let typing = null;
/** @type {{ id?: string, work: () => Promise<void> } | null} */
let last = null;
let [queue, waiting] = [Promise.resolve(), 0];
/** @type {string | null} It waits until no more typing is on its way, which it would take back. */
let form = null;
/** Whether a field shows something that did not reach the text. */
let hasLostTyping = false;
/** Called whenever the form has been shown anew. */
export const listeners = new Set(/** @type {(() => void)[]} */ ([]));

export const see = follower("see", async (signal) => show(element("see"), (await ask("see", state, signal)).html), PATIENCE);

let overviewText = "";
const overview = follower(
  "overview",
  async (signal) => {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    const html = state.sound === state.text ? (await ask("overview", state, signal)).html : "";
    show(element("overview"), html);
  },
  0,
);

/**
 * One at a time, in order. Of several for one field that wait, only the latest is done.
 * @param {() => Promise<void>} work
 * @param {string} [id]
 */
export function inTurn(work, id) {
  if (id && last?.id === id) {
    last.work = work;
    return queue;
  }
  const own = id ? { id, work } : { work };
  [last, waiting] = [own, waiting + 1];
  showStatus();
  queue = queue.then(async () => {
    if (last === own) last = null;
    await own.work().catch(report);
    waiting -= 1;
    if (waiting === 0) showForm(false);
    showStatus();
  });
  return queue;
}

export function isUnsaved() {
  return stored !== null && (hasLostTyping || state.text !== stored.text || state.file !== stored.file);
}

export function isBusy() {
  return waiting > 0;
}

function showStatus() {
  element("saved").textContent = isUnsaved() || state.version === null ? "Not saved" : "Saved";
  element("undo").toggleAttribute("disabled", history.past.length === 0);
  element("redo").toggleAttribute("disabled", history.future.length === 0);
  element("form").toggleAttribute("data-waiting", isBusy());
  document.title = stored ? `${isUnsaved() ? "• " : ""}${state.file} – Betaline` : "Betaline";
}

/**
 * @param {string} text
 * @param {Change | null} change
 * @param {boolean} isTyped Whether the field with the focus already shows it.
 */
async function advance(text, change, isTyped) {
  const answer = await ask("form", { ...state, text, change }).catch((error) => {
    element("see").setAttribute("aria-busy", "true");
    hasLostTyping ||= isTyped && (change !== null || text !== state.text);
    throw error;
  });
  if (answer.text !== state.text || answer.selected !== state.selected) state.sliders = {};
  Object.assign(state, { text: answer.text, selected: answer.selected });
  if (answer.is_sound) state.sound = answer.text;
  see();
  if (overviewText !== state.text) overview();
  overviewText = state.text;
  if (change) tell(answer.note);
  [form, hasLostTyping] = [answer.html, false];
  if (!isTyped) showForm(true);
}

/** @param {boolean} overwrites */
function showForm(overwrites) {
  if (form === null) return;
  overwritesTyping.now = overwrites;
  show(element("form"), form);
  [form, overwritesTyping.now] = [null, false];
  listeners.forEach((listener) => listener());
}

/** @param {string} before */
function remember(before) {
  if (before !== state.text && history.past.at(-1) !== before) history.past.push(before);
  if (before !== state.text) history.future = [];
}

/**
 * @param {string} id The field's.
 * @param {Change | string} change A text takes the place of the whole file.
 */
export function type(id, change) {
  return inTurn(async () => {
    if (typing?.id !== id) typing = { id, base: state.text };
    const { base } = typing;
    await (typeof change === "string" ? advance(change, null, true) : advance(base, change, true));
    remember(base);
  }, id);
}

/** @param {Change} change */
export function apply(change) {
  return inTurn(async () => {
    const before = state.text;
    typing = null;
    await advance(before, change, false);
    remember(before);
  });
}

/** @param {number} position */
export function select(position) {
  return inTurn(async () => {
    if (position === state.selected) return;
    Object.assign(state, { selected: position, sliders: {}, draft: null });
    await advance(state.text, null, true);
  });
}

/** @param {"past" | "future"} towards */
export function travel(towards) {
  return inTurn(async () => {
    const [from, to] = towards === "past" ? [history.past, history.future] : [history.future, history.past];
    while (from.at(-1) === state.text) from.pop();
    const [text, before] = [from.at(-1), state.text];
    if (text === undefined) return;
    typing = null;
    await advance(text, null, false);
    from.pop();
    to.push(before);
  });
}

/** @param {Stored | null} project Nothing closes the one that is open. */
export async function load(project) {
  [stored, typing, history.past, history.future, overviewText, form] = [project, null, [], [], "", null];
  Object.assign(state, { file: "", text: "", version: null, sound: null, selected: 0, sliders: {}, draft: null }, project);
  for (const id of ["form", "see", "overview"]) element(id).replaceChildren();
  [element("start").hidden, element("work").hidden, element("tools").hidden] = [!!project, !project, !project];
  element("conflict").hidden = true;
  rename(state.file);
  tell(project?.note ?? "");
  if (project) await advance(project.text, null, false);
}

/** @param {string} file */
export function rename(file) {
  state.file = file;
  const field = /** @type {HTMLInputElement} */ (element("file"));
  if (field.value !== file) field.value = file;
  showStatus();
}

/** A name that was free when saving last failed. */
let freeName = "";

/** @returns {Promise<boolean>} Whether the file now has the text. */
export async function save() {
  if (!state.file.toLowerCase().endsWith(".toml")) rename(`${state.file}.toml`);
  const { file, text } = state;
  const isOwn = file === stored?.file && stored.version !== null;
  const { version, free } = await ask("save", { file, text, version: isOwn ? stored?.version : null });
  element("conflict").hidden = version !== null;
  tell("");
  if (version === null) {
    const words = isOwn ? `${file} was changed elsewhere meanwhile` : `There is a file ${file} already`;
    element("conflict").firstElementChild?.replaceChildren(`${words}, so nothing was saved.`);
    freeName = free;
    return false;
  }
  [stored, state.version, typing] = [{ file, text, version }, version, null];
  return true;
}

export async function saveCopy() {
  rename(freeName);
  await save();
}

/**
 * Takes up the file as it is on the disk, as a change that can be undone.
 * @param {boolean} isAsked Otherwise only if nothing is lost by it.
 */
export async function reload(isAsked) {
  if (!isAsked && (state.version === null || isUnsaved())) return;
  /** @type {Stored} */
  const found = await ask("open", { file: state.file });
  const before = state.text;
  [stored, state.version, typing, element("conflict").hidden] = [found, found.version, null, true];
  if (found.text === before) return;
  await advance(found.text, null, false);
  remember(before);
  tell(`${found.file} was changed elsewhere, and is now shown as it is there.`);
}

export async function lookAgain() {
  if (!stored || hasLostTyping) return;
  await reload(false).catch(() => {});
  overviewText = "";
  await advance(state.text, null, true);
}
