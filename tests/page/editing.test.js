// The project file stays the truth, and the page can be used in more than one way.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { desk } from "./desk.js";

const DECK = `# From drawing 7\r
[[component]]\r
cover = 40   # as built\r
name = "Deck"\r
exposure = "XC4"\r
cement = "CEM III/B"\r
w_c = 0.45\r
\r
[project]\r
name = "Bridge"\r
design_life = 50\r
`;
const opened = (t, more = {}) => desk(t, { files: { "p.toml": DECK }, project: "p.toml", ...more });

test("by keyboard alone, an edit changes one value of the file and can be undone", async (t) => {
  const at = await opened(t);
  const before = await at.words("#results");
  for (let stops = 0; (await at.page.evaluate(() => document.activeElement.id)) !== "component-0-cover"; stops++) {
    assert.ok(stops < 40, "the tab key does not reach the cover");
    await at.page.keyboard.press("Tab");
  }
  await at.page.keyboard.press("Delete");
  await at.settled();
  await at.page.keyboard.type("35", { delay: 30 });
  await at.page.keyboard.press("Control+s");
  await at.settled();
  assert.equal(at.read("p.toml"), DECK.replace("40", "35"));
  assert.notEqual(await at.words("#results"), before);
  await at.page.keyboard.press("Control+z");
  await at.settled();
  assert.deepEqual([await at.page.inputValue("#component-0-cover"), await at.words("#results")], ["40", before]);
  await at.click("Redo");
  assert.deepEqual([await at.page.inputValue("#component-0-cover"), await at.words("#saved")], ["35", "Saved"]);
});

test("a mistake stands at its field, and takes the verdict away", async (t) => {
  const at = await opened(t);
  await at.fill({ "component-0-w_c": "45", "project-discount_rate": "3" });
  assert.deepEqual(await at.page.locator("[aria-invalid]").evaluateAll((all) => all.map((own) => own.id)), ["project-discount_rate", "component-0-w_c"]);
  assert.match(await at.words("#mistakes-component-0-w_c"), /between 0.15 and 1.5/);
  assert.equal(await at.page.locator("#see svg").count(), 0);
  await at.picture("mistakes");
  await at.fill({ text: DECK.replace("w_c =", "colour = 1\nw_c =") });
  await at.click("Remove that key");
  assert.match(await at.words("#results"), /The target is met/);
});

test("an edit that was made elsewhere is never overwritten, and closing asks first", async (t) => {
  const at = await opened(t);
  await at.fill({ "component-0-cover": "45" });
  const theirs = DECK.replace("0.45", "0.5");
  fs.writeFileSync(at.inside("p.toml"), theirs);
  await at.click("Save");
  assert.match(await at.words("#conflict"), /changed elsewhere/);
  await at.picture("conflict");
  await at.click("Save mine under another name");
  assert.equal(at.read("p.toml"), theirs);
  assert.match(at.read("p-2.toml"), /cover = 45/);
  await at.fill({ "component-0-cover": "50" });
  const asked = at.page.waitForEvent("dialog");
  await at.page.evaluate(() => void setTimeout(() => location.reload()));
  const question = await asked;
  assert.equal(question.type(), "beforeunload");
  await question.dismiss();
  assert.equal(await at.page.inputValue("#component-0-cover"), "50");
});

test("users' text stays text", async (t) => {
  const at = await opened(t);
  const text = `"><img src=x onerror=alert(1)></textarea><i>{{ 7*7 }}`;
  await at.fill({ "component-0-name": text, "project-name": text, "slider-cover": "50" });
  await at.click("Keep as a variant");
  await at.drop("<i>.csv", `${text.slice(1)};Cover (mm)\n<i>;41\n<i>;44\n<i>;39`);
  await at.settled("[aria-busy]");
  assert.ok((await at.words("#see h2")).startsWith(text) && (await at.words("#overview")).includes(text));
  assert.equal(await at.page.locator("img, i").count(), 0);
});

test("a click picks another column or unit", async (t) => {
  const at = await opened(t);
  await at.drop("c.csv", "Place,Cover north (mm),Cover south (mm)\nA,41,3.1\nB,44,3.3\nC,38,3.5\n");
  await at.click("Read column C");
  assert.deepEqual(await at.page.locator("#grid td.read").allInnerTexts(), ["3.1", "3.3", "3.5"]);
  await at.click("cm");
  assert.match(await at.words("#how-read"), /from 31(\.0*)? to 35(\.0*)? mm/);
});

test("a guessed quantity follows the column, readings count once, and a changed file is read again", async (t) => {
  const at = await opened(t);
  const cores = "Core,Cover (mm),Carbonation depth (mm)\nK1,41,14\nK2,36,17\nK3,44,12\n";
  await at.drop("c.csv", cores);
  await at.click("Read column C");
  await at.click("Read column B");
  assert.equal(await at.page.inputValue("#draft-quantity"), "cover");
  await at.click("Use these readings");
  const once = await at.words("#results");
  await at.drop("c.csv", cores);
  await at.click("Read column B");
  assert.ok(await at.button("Use these readings").isDisabled());
  await at.click("Close the sheet");
  fs.writeFileSync(at.inside("c.csv"), cores.replace("41", "21"));
  await at.page.evaluate(() => dispatchEvent(new Event("focus")));
  await at.settled();
  assert.notEqual(await at.words("#results"), once);
});

test("no key is lost to a slow server, an sd keeps the preset's family, and a double click removes one row", async (t) => {
  const at = await opened(t);
  await at.page.route("**/form", (route) => setTimeout(() => route.continue(), 150));
  await at.page.locator("#component-1-name").focus();
  for (const cell of "A,XC4,CEM I,0.5,40,,,B,XC3,CEM I,0.55,35,,,C,XD1,CEM I,0.45,50".split(",")) {
    await at.page.keyboard.type(cell);
    await at.page.keyboard.press("Tab");
  }
  await at.settled();
  const column = (key) => at.page.locator(`#components [data-key=${key}]`).evaluateAll((all) => all.map((own) => own.value));
  assert.deepEqual([await column("name"), await column("cover")], [["Deck", "A", "B", "C", ""], ["40", "40", "35", "50", ""]]);
  await at.fill({ "component-3-inputs-ageing-sd": "0.05" });
  assert.match(await at.words("#input-component-3-inputs-ageing"), /sd 0.05\d*, beta/);
  await at.button("Remove row 2").dblclick();
  await at.settled();
  assert.deepEqual(await column("name"), ["Deck", "B", "C", ""]);
});

test("every example opens on a tablet, where nothing is too wide or too small to touch", async (t) => {
  const at = await desk(t, { viewport: { width: 768, height: 1024 }, hasTouch: true });
  for (const name of await at.page.locator("[data-example]").allInnerTexts()) {
    await at.click(name);
    assert.ok(await at.page.locator("#results .note").count(), name);
    const faults = await at.page.evaluate(() => [
      ...(document.documentElement.scrollWidth > innerWidth ? ["too wide"] : []),
      ...[...document.querySelectorAll("button, input, select")]
        .filter((own) => own.checkVisibility() && (own.offsetHeight < 40 || !(own.labels?.length || own.ariaLabel || own.textContent)))
        .map((own) => own.outerHTML),
    ]);
    assert.deepEqual(faults, [], name);
    if (name === "inspection") await at.picture("tablet", true);
    await at.click("Other projects");
  }
});
