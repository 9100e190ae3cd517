// Whole jobs, from an empty folder to the PDF. Each must give what the command line gives for the job's own file.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { desk, job } from "./desk.js";

/** Without the remedies' and the files' names, which are no results. */
function results(at, file) {
  const { components } = JSON.parse(at.report("assess", file, "--json", "--years", "50"));
  return components.map(({ name, verdict, checks, remedies }) => ({ name, verdict, remedies, curves: checks.map((check) => check.curve) }));
}

async function assertHandsOver(at, name) {
  const pdf = await at.download("Download PDF");
  at.report("plan", "project.toml");
  assert.ok(pdf.equals(fs.readFileSync(at.inside("plan/plan.pdf"))), "the PDFs differ");
  assert.deepEqual(results(at, "project.toml"), results(at, job(name)));
}

test("a new car park, pasted from a spreadsheet", async (t) => {
  const at = await desk(t);
  await at.picture("car-park-1-start");
  await at.click("Start from nothing");
  await at.picture("car-park-2-empty");
  await at.fill({ "project-name": "Car park" });
  const rows = [
    "Element\tExposure class\tCement\tw/c\tCover (mm)\tStrength class\tDrawing",
    "Decks\tXC3/XD3/XF4\tCEM II/A-LL 42.5 N\t0.45\t55\tC35/45\tS-101",
    "Columns\tXC3, XD1\tCEM II/B-M (S-LL)\t0,5\t45\tC35/45\tS-102",
    "Foundations\tXC2\tCEM III/A\t0.6\t40\t\t",
  ];
  await at.paste("component-0-name", rows.join("\r\n"));
  assert.match(await at.words("#message"), /Pasted 3 rows by their headings.*“Drawing”/);
  await at.paste("component-3-name", "Interior\tXC1\tCEM II/C-M\t0.65\t25\r\n");
  await at.page.locator("#component-0-name").focus();
  await at.settled();
  await at.picture("car-park-3-described");
  await at.picture("car-park-3-whole", true);
  const { checks } = JSON.parse((await at.download("JSON")).toString()).components[0];
  const shown = await at.words("#results");
  checks.forEach((check) => assert.ok(shown.includes(`β is ${check.curve.at(-1).beta.toFixed(2).replace("-", "−")},`), shown));
  await assertHandsOver(at, "car-park.toml");

  await at.fill({ "slider-cover": "70", "slider-w_c": "0.4", "slider-curing": "7" });
  await at.picture("car-park-4-what-if");
  const whatIf = await at.words("#results");
  assert.notEqual(whatIf, shown);
  assert.equal(await at.words("#saved"), "Saved");
  await at.click("Keep as a variant");
  assert.equal(await at.words("#results"), whatIf);
  await at.picture("car-park-5-variant");

  await at.page.locator("#component-1-name").focus();
  const covers = Array.from({ length: 40 }, (_, place) => `P${place};${31 + ((place * 7) % 17)}`);
  await at.drop("pour 7.csv", ["Place;Cover (mm)", ...covers, "Mean;39"].join("\n"));
  assert.equal(await at.page.locator("#grid td.read").count(), 40);
  assert.match(await at.words("#grid tbody tr:last-child"), /A summary/);
  assert.match(await at.words("#lot"), /Rejected/);
  await at.picture("car-park-6-lot");
  const record = await at.download("Download the lot's record");
  assert.throws(() => at.report("accept", "project.toml", "pour 7.csv", "--component", "Columns", "-o", "lot"), { status: 3 });
  assert.ok(record.equals(fs.readFileSync(at.inside("lot/record.pdf"))), "the records differ");
});

test("an old bridge, with a laboratory's workbook", async (t) => {
  const at = await desk(t);
  await at.click("Start from nothing");
  await at.fill({
    "project-name": "Old bridge",
    "project-design_life": "100",
    "project-built": "1972",
    "project-date": "2026-12-01",
    "project-currency": "EUR",
    "project-discount_rate": "0.03",
    "component-0-name": "Piers",
    "component-0-exposure": "XC4, XD3",
    "component-0-cover": "40",
    "component-0-concrete": "B300",
    "component-0-binder_content": "320",
  });
  await at.picture("old-bridge-1-described");
  await at.drop("laboratory.xlsx", fs.readFileSync(job("laboratory.xlsx")));
  await at.click("Cover");
  await at.picture("old-bridge-2-cover");
  assert.match(await at.words("#results"), /Without the readings/);
  await at.click("Use these readings");
  await at.click("Carbonation");
  await at.picture("old-bridge-3-carbonation");
  const headings = await at.page.locator("#grid tr", { hasText: "dk mean" }).locator("td").allInnerTexts();
  await at.click(`Read column ${"ABCDEFGH"[headings.indexOf("dk mean [mm]")]}`);
  assert.ok(await at.button("Use these readings").isDisabled());
  await at.fill({ "draft-date": "2026-09-14" });
  await at.picture("old-bridge-4-dated");
  await at.click("Use these readings");
  for (const sheet of ["Chloride", "Half-cell"]) {
    await at.click(sheet);
    await at.picture(`old-bridge-5-${sheet}`);
    await at.click("Use these readings");
  }
  await at.click("Close the sheet");
  await at.click("Type readings by hand");
  const set = "component-0-measurements-4";
  await at.fill({ [`${set}-quantity`]: "damaged_area", [`${set}-values`]: "5", [`${set}-date`]: "2026-09-14" });
  const remedies = [
    { kind: "patch-repair", cost: "40000" },
    { kind: "cathodic-protection", cost: "150000" },
    { kind: "coating", cost: "30000", lasts: "15", ingress_factor: "0.2" },
    { kind: "replace-cover", cost: "220000" },
  ];
  for (const [position, remedy] of remedies.entries()) {
    await at.click("Add a remedy");
    await at.fill(Object.fromEntries(Object.entries(remedy).map(([key, value]) => [`component-0-remedy-${position}-${key}`, value])));
  }
  await at.picture("old-bridge-6-whole", true);
  await assertHandsOver(at, "old-bridge.toml");
});

test("a deck in US terms, with two inputs overridden", async (t) => {
  const at = await desk(t);
  await at.click("Start from nothing");
  await at.paste("component-0-name", "Deck\tXD3\tType I/II\t0.42\t2.5 in\t4500 psi");
  await at.fill({ "project-name": "Deck", "project-design_life": "75", "component-0-binder_content": "611 lb/yd3" });
  await at.page.locator("#component-0-inputs > summary").click();
  assert.match(await at.words("#input-component-0-inputs-c_s"), /Assumed: \S/);
  const inputs = "component-0-inputs";
  await at.fill({ [`${inputs}-c_s-mean`]: "18", [`${inputs}-c_s-unit`]: "lb/yd3" });
  await at.fill({ [`${inputs}-temperature-mean`]: "50", [`${inputs}-temperature-unit`]: "F" });
  await at.picture("us-deck-inputs");
  await assertHandsOver(at, "us-deck.toml");
});

test("a register, ranked", async (t) => {
  const at = await desk(t);
  await at.fill({ "stock-life": "100" });
  await at.drop("register.xlsx", fs.readFileSync(job("register.xlsx")));
  await at.picture("register", true);
  at.report("batch", "register.xlsx", "--design-life", "100");
  assert.equal((await at.download("HTML")).toString(), at.read("stock/stock.html"));
});
