// The sheet of readings that is being looked at.

import { element, overwritesTyping, show } from "./morph.js";
import { apply, inTurn, listeners, see, state } from "./project.js";
import { ask, follower, upload } from "./server.js";

let wantsFocus = false;

const sheet = follower(
  "sheet",
  async (signal) => {
    const asked = state.draft;
    if (!asked) return document.getElementById("sheet")?.replaceChildren();
    const answer = await ask("sheet", state, signal);
    if (state.draft !== asked) return;
    const isTyping = document.activeElement?.closest("#draft");
    // What the file tells is filled in, but not while that field is being emptied.
    if (document.activeElement?.id !== "draft-quantity") state.draft = answer.draft;
    overwritesTyping.now = !isTyping;
    show(element("sheet"), answer.html);
    overwritesTyping.now = false;
    if (wantsFocus) {
      element("sheet-title").focus();
      element("sheet").scrollIntoView();
    }
    wantsFocus = false;
    see();
  },
  1000,
);

listeners.add(sheet);

/** @param {import("./project.js").Draft | null} draft */
export function look(draft) {
  Object.assign(state, { draft, sliders: {} });
  wantsFocus = draft !== null;
  sheet();
  see();
}

/** @param {File} file */
export function bring(file) {
  return inTurn(async () => {
    if (!document.getElementById("sheet")) throw new Error("First choose the component that the readings are of.");
    look({ keys: { file: await upload(file) }, replaces: null });
  });
}

/**
 * @param {string} key
 * @param {string} value
 */
export function pick(key, value) {
  if (!state.draft) return;
  state.draft = { ...state.draft, keys: { ...state.draft.keys, [key]: value } };
  if (key === "quantity") state.draft.is_guessed = false;
  sheet();
}

/**
 * Another sheet is another set of readings, though likely of the same day.
 * @param {string} name
 */
export function pickSheet(name) {
  const { file = "", date = "" } = state.draft?.keys ?? {};
  state.draft = { keys: { file, date, sheet: name }, replaces: null };
  sheet();
}

/** A workbook stays open for its other sheets, so the draft now stands for the set that it has become. */
export async function keep() {
  const sets = document.querySelectorAll("#section-readings > fieldset").length;
  const [draft, before] = [state.draft, state.text];
  await apply({ kind: "keep-readings" });
  if (!draft || (state.text === before && draft.replaces === null)) return;
  state.draft = document.getElementById("sheets") ? { ...draft, replaces: draft.replaces ?? sets } : null;
  sheet();
  see();
}
