#!/usr/bin/env python3
"""Time satplan's parsing and grounding beside Fast Downward's translator.

Each line of SUITE starts with `DOMAIN PROBLEM`, relative to --root. Both times are wall times as
the programs report them, so neither includes starting the process. A translator run that hits the
cap counts as the cap, which understates the ratio.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean


def satplan_seconds(satplan: Path, files: list[str]) -> float:
    command = [str(satplan), *files, "--mode", "fast", "--no-stages", "--max-steps", "0", "--json"]
    command += ["--threads", "1"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    answer = json.loads(run.stdout)
    if answer["status"] not in ("solved", "step_limit", "unsolvable"):
        sys.exit(f"error: {shlex.join(command)}: {answer['message']}")
    return float(answer["stats"]["parse_seconds"] + answer["stats"]["ground_seconds"])


def translator_seconds(translator: list[str], files: list[str], cap: float) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        command = [*translator, *files, "--sas-file", f"{scratch}/task.sas"]
        try:
            run = subprocess.run(command, capture_output=True, text=True, check=True, timeout=cap)
        except subprocess.TimeoutExpired:
            return cap
    done = re.search(r"Done! \[.* ([\d.]+)s wall-clock\]", run.stdout)
    if not done:
        sys.exit(f"error: {shlex.join(command)} did not report its time")
    return float(done[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--root", type=Path, required=True)
    parser.add_argument("--satplan", type=Path, required=True)
    parser.add_argument("--translator", required=True, help="its command, without the files")
    parser.add_argument("--cap", type=float, default=5, help="seconds for a translator run")
    args = parser.parse_args()

    ratios = []
    for line in filter(str.strip, args.suite.read_text().splitlines()):
        names = line.split()[:2]
        files = [str(args.root / name) for name in names]
        ours = satplan_seconds(args.satplan, files)
        theirs = translator_seconds(shlex.split(args.translator), files, args.cap)
        ratios.append(theirs / ours)
        print(f"{names[1]}\t{ours:.4f}\t{theirs:.3f}\t{ratios[-1]:.1f}", flush=True)
    mean, least = geometric_mean(ratios), min(ratios)
    print(f"{len(ratios)} tasks: {mean:.1f} times as fast (geometric mean), at least {least:.1f}")


if __name__ == "__main__":
    main()
