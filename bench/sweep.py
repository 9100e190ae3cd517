"""Times `report assess` on generated projects, and sets the slowest of each kind beside its median."""

import os
import random
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from generated import KINDS

MOST_SECONDS = 30
MOST_RATIO = 20


def seconds(binary: str, file: Path) -> float:
    """Of the processor, so that runs side by side do not count each other."""
    command = ["timeout", str(MOST_SECONDS), binary, "assess", str(file), "--json"]
    with open(file.with_suffix(".json"), "wb") as out, open(file.with_suffix(".log"), "wb") as log:
        process = subprocess.Popen(
            command, stdout=out, stderr=log, env={**os.environ, "RAYON_NUM_THREADS": "1"}
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        print(f"{file} ended with status {os.waitstatus_to_exitcode(status)}", file=sys.stderr)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    """It takes the binary, a folder, the number of projects of each kind, and any kinds to keep to."""
    binary, folder, count = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
    folder.mkdir(parents=True, exist_ok=True)
    print("| Kind | Median, ms | Slowest, ms | Ratio | Its file |\n| --- | --- | --- | --- | --- |")
    worst = 0.0
    for kind in sys.argv[4:] or KINDS:
        files = [folder / f"{kind.replace(' ', '-')}-{seed}.toml" for seed in range(count)]
        for file in files:
            file.write_text(KINDS[kind](random.Random(file.stem)))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            times = list(pool.map(lambda file: seconds(binary, file), files))
        median, (slowest, file) = statistics.median(times), max(zip(times, files, strict=True))
        worst = max(worst, slowest / median)
        figures = f"{1000 * median:,.0f} | {1000 * slowest:,.0f} | {slowest / median:.1f}"
        print(f"| {kind} | {figures} | {file.name} |", flush=True)
    sys.exit(worst > MOST_RATIO)


if __name__ == "__main__":
    main()
