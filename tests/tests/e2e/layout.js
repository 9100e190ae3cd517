// Writes what is wrong with the framed page into an output element.
addEventListener("load", () => {
  const page = document.querySelector("iframe").contentDocument;
  const faults = [];
  const report = (fault, element) => faults.push(`${fault}: ${element.textContent.slice(0, 60)}`);
  if (page.querySelector("script") || !page.querySelector("svg")) faults.push("a script, or no chart");
  if (page.documentElement.scrollWidth > page.documentElement.clientWidth) faults.push("the page is too wide");
  for (const cell of page.querySelectorAll("td, th")) {
    if (cell.scrollWidth > cell.clientWidth + 1) report("spills", cell);
  }
  for (const chart of page.querySelectorAll("svg")) {
    const { width, height } = chart.viewBox.baseVal;
    const boxes = [];
    for (const label of chart.querySelectorAll("text")) {
      const box = label.getBBox();
      const shared = (other, start, size) =>
        Math.min(box[start] + box[size], other[start] + other[size]) - Math.max(box[start], other[start]);
      if (box.x < -1 || box.y < -1 || box.x + box.width > width + 1 || box.y + box.height > height + 1) {
        report("is clipped", label);
      }
      if (boxes.some((other) => shared(other, "x", "width") > 1.5 && shared(other, "y", "height") > 2)) {
        report("overlaps", label);
      }
      boxes.push(box);
    }
  }
  const output = document.createElement("output");
  output.textContent = [...new Set(faults.map((fault) => fault.split(":")[0]))]
    .map((kind) => faults.filter((fault) => fault.startsWith(kind)).slice(0, 5).join("\n"))
    .join("\n");
  document.body.replaceChildren(output);
});
