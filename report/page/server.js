// Requests to `report serve`, and what the user is told of them.

import { element } from "./morph.js";

/**
 * @param {string} words Nothing hides the message.
 * @param {"neutral" | "bad"} [tone]
 */
export function tell(words, tone = "neutral") {
  const message = element("message");
  message.className = `note ${tone}`;
  message.hidden = !words;
  message.firstElementChild?.replaceChildren(words);
}

/** @param {unknown} error */
export function report(error) {
  if (error instanceof Error && error.name !== "AbortError") tell(error.message, "bad");
}

/**
 * @param {string} route
 * @param {object | File} content
 * @param {AbortSignal} [signal]
 */
async function post(route, content, signal) {
  const body = content instanceof File ? content : JSON.stringify(content);
  const response = await fetch(route, { method: "POST", body, signal: signal ?? null }).catch((error) => {
    if (signal?.aborted) throw error;
    throw new Error(
      "Betaline does not answer. If `report serve` was stopped, copy the text of the project file, " +
        "at the foot of the form, before you close this tab.",
    );
  });
  if (response.ok) return response;
  const isJson = response.headers.get("content-type") === "application/json";
  throw new Error(isJson ? (await response.json()).refusal : await response.text());
}

/**
 * @param {string} route
 * @param {object} content
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function ask(route, content, signal) {
  return (await post(route, content, signal)).json();
}

/** In bytes, as the server takes it; a browser hides the answer to a request that is refused half way. */
const LARGEST_UPLOAD = 200e6;

/**
 * @param {File} file
 * @returns {Promise<string>} Its name in the project's folder.
 */
export async function upload(file) {
  if (file.size > LARGEST_UPLOAD) throw new Error(`${file.name} is larger than 200 MB. Split it into several files.`);
  return (await ask(`upload?${encodeURIComponent(file.name)}`, file)).file;
}

/**
 * @param {string} route
 * @param {object} content
 * @param {string} name
 */
export async function download(route, content, name) {
  tell(`Writing ${name} …`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await post(route, content)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  tell(`${name} is in your downloads.`);
}

/**
 * Keeps a part of the page up with the latest request. While that is on its way, the part is marked as out of date.
 * @param {string} id
 * @param {(signal: AbortSignal) => Promise<void>} update
 * @param {number} patience The milliseconds after which an update that is out of date is not waited for.
 */
export function follower(id, update, patience) {
  /** @type {{ stop: AbortController, since: number } | null} */
  let running = null;
  let isWanted = false;
  const run = async () => {
    while (isWanted) {
      isWanted = false;
      running = { stop: new AbortController(), since: performance.now() };
      await update(running.stop.signal).catch((error) => {
        if (error.name === "AbortError") return;
        const note = Object.assign(document.createElement("p"), { className: "note bad", textContent: error.message });
        document.getElementById(id)?.replaceChildren(note);
      });
    }
    running = null;
    document.getElementById(id)?.removeAttribute("aria-busy");
  };
  return () => {
    document.getElementById(id)?.setAttribute("aria-busy", "true");
    isWanted = true;
    const own = running;
    if (own) setTimeout(() => own.stop.abort(), own.since + patience - performance.now());
    else void run();
  };
}
