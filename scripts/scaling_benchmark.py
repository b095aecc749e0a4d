#!/usr/bin/env python3
"""Time mode fast on blocks and logistics tasks with ever more objects and the same three goals.

Each line gives the least time and memory of several runs, and their growth since the line before.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

DOMAINS = Path(__file__).resolve().parent.parent / "domains"
PLACES_PER_CITY = 4


def problem(domain: str, objects: list[str], init: list[str], goals: list[str]) -> str:
    return (
        f"(define (problem many) (:domain {domain}) (:objects {' '.join(objects)})\n"
        f"(:init {' '.join(init)})\n(:goal (and {' '.join(goals)})))\n"
    )


def blocks(count: int) -> str:
    """Towers of two blocks. The goal needs blocks from below."""
    init = ["(hand-empty)"]
    for low in range(0, count, 2):
        init += [f"(on-table b{low})", f"(on b{low + 1} b{low})", f"(clear b{low + 1})"]
    goals = ["(on b0 b2)", "(on b2 b4)", "(on b4 b6)"]
    return problem("blocks", [f"b{it} - block" for it in range(count)], init, goals)


def logistics(count: int) -> str:
    """Ten objects a city: itself, its places, a truck, a plane and three parcels."""
    objects, init = [], []
    for city in range(max(2, count // 10)):
        places = [f"l{city}-{it}" for it in range(PLACES_PER_CITY)]
        parcels = [f"x{city}-{it}" for it in range(3)]
        objects += [f"c{city} - city", f"t{city} - truck", f"p{city} - plane"]
        objects += [f"{places[0]} - airport", *(f"{it} - place" for it in places[1:])]
        objects += [f"{it} - parcel" for it in parcels]
        init += [f"(part-of {it} c{city})" for it in places]
        init += [f"(at t{city} {places[1]})", f"(at p{city} {places[0]})"]
        init += [f"(at {it} {place})" for it, place in zip(parcels, places[1:], strict=True)]
    goals = ["(at x0-0 l1-2)", "(at x0-1 l1-3)", "(at x1-2 l0-1)"]
    return problem("logistics", objects, init, goals)


def measure(satplan: Path, domain: Path, task: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    flags = ["--mode=fast", "--threads=1", "--time-limit=20s", "--memory-limit=8G", "--quiet"]
    start = time.monotonic()
    with subprocess.Popen([satplan, domain, task, *flags], stdout=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status != 0:
        raise SystemExit(f"{domain.stem}: satplan exited {os.waitstatus_to_exitcode(status)}")
    return time.monotonic() - start, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--satplan", type=Path, required=True)
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()

    families: dict[str, Callable[[int], str]] = {"blocks": blocks, "logistics": logistics}
    with tempfile.TemporaryDirectory() as folder:
        task = Path(folder) / "problem.pddl"
        for name, family in families.items():
            before: tuple[float, float] | None = None
            for count in (10, 100, 1000, 10_000):
                task.write_text(family(count))
                domain = DOMAINS / f"{name}.pddl"
                runs = [measure(args.satplan, domain, task) for _ in range(args.runs)]
                seconds, megabytes = min(it[0] for it in runs), min(it[1] for it in runs)
                growth = ""
                if before:
                    growth = f"x{seconds / before[0]:.1f}\tx{megabytes / before[1]:.1f}"
                print(f"{name}\t{count}\t{seconds:.3f} s\t{megabytes:.0f} MB\t{growth}")
                before = seconds, megabytes


if __name__ == "__main__":
    main()
