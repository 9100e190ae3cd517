// An empty folder, `report serve` in it, and Chromium on its page.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { chromium } from "playwright-core";

const repository = path.resolve(import.meta.dirname, "../..");
const binary = process.env.REPORT ?? path.join(repository, "target/debug/report-under-test");
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

/** A file of the folder `shared` beside the repository. */
export const job = (name) => path.join(repository, "../shared/faults/jobs", name);

export async function desk(test, { files = {}, project, viewport = { width: 1440, height: 900 }, hasTouch = false } = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "betaline-"));
  const inside = (name) => path.join(folder, name);
  Object.entries(files).forEach(([name, content]) => fs.writeFileSync(inside(name), content));
  const server = spawn(binary, ["serve", "--no-open", ...(project ? [project] : [])], { cwd: folder });
  const address = String((await once(server.stdout, "data"))[0]).trim();
  const executablePath = process.env.CHROMIUM ?? String(execFileSync("sh", ["-c", "command -v chromium"])).trim();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  const page = await browser.newPage({ viewport, hasTouch });
  page.setDefaultTimeout(15_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => line.text().includes("Content Security Policy") && faults.push(line.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  test.after(async () => {
    await browser.close();
    server.kill();
    fs.rmSync(folder, { recursive: true });
    assert.deepEqual(faults, []);
  });
  const settled = (...more) => {
    const busy = ["[data-waiting]", "#see[aria-busy]", "#sheet[aria-busy]", ...more].join();
    return page.waitForFunction((busy) => !document.querySelector(busy), busy, { timeout: 120_000 });
  };
  const button = (name) => page.getByRole("button", { name, exact: true });
  await page.goto(address);
  await page.locator(project ? "#text" : "#start h2").first().waitFor({ state: "attached" });
  await settled();
  return {
    page,
    inside,
    settled,
    button,
    read: (name) => fs.readFileSync(inside(name), "utf8"),
    report: (...words) => execFileSync(binary, words, { cwd: folder, stdio: "pipe", maxBuffer: 1e8 }).toString(),
    words: async (selector) => (await page.locator(selector).innerText()).replaceAll("\u00a0", " "),
    async click(name) {
      await button(name).click();
      await settled();
    },
    async fill(fields) {
      for (const [id, value] of Object.entries(fields)) {
        const field = page.locator(`[id="${id}"]`);
        await field.evaluate((own) => own.closest("details")?.setAttribute("open", ""));
        await ((await field.evaluate((own) => own.tagName)) === "SELECT" ? field.selectOption(value) : field.fill(value));
        await settled();
      }
    },
    async paste(id, text) {
      await page.locator(`#${id}`).focus();
      await page.evaluate((text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
      }, text);
      await settled();
    },
    async drop(name, content) {
      const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      }, [name, [...Buffer.from(content)]]);
      await page.dispatchEvent("main", "drop", { dataTransfer });
      await settled("#stock[aria-busy]");
    },
    async download(name) {
      const [download] = await Promise.all([page.waitForEvent("download", { timeout: 120_000 }), button(name).click()]);
      return fs.readFileSync(await download.path());
    },
    /** With SCREENSHOTS set to a folder, each step leaves its picture there. */
    async picture(name, fullPage = false) {
      if (!process.env.SCREENSHOTS) return;
      await settled("[aria-busy]");
      await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), fullPage });
    },
  };
}
