#!/usr/bin/env python3
"""Time `satplan sat` beside Kissat on the last unsatisfiable horizon of planning tasks.

Each line of SUITE is `DOMAIN PROBLEM STEPS`, with paths relative to --root. Lines without a step
count are skipped. Times are processor seconds, and a run that hits the cap counts as the cap.
Results are kept in the --work folder as they come, so an interrupted run goes on where it was.
"""

import argparse
import json
import resource
import shlex
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean

# A formula counts if either solver needs this long.
HARD_SECONDS = 0.5
CLOCK_SECONDS = 0.01


@dataclass(frozen=True)
class Run:
    seconds: float
    succeeded: bool

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.succeeded else "none"


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], cap: int, expected: str) -> Run:
    """Goes by the printed verdict, as drat-trim's exit code does not follow it."""
    limited = ["sh", "-c", f'ulimit -c 0; ulimit -t {cap}; exec "$@"', "sh", *command]
    before = processor_seconds()
    output = subprocess.run(limited, stdout=subprocess.PIPE, text=True, check=False).stdout
    seconds = processor_seconds() - before
    verdicts = [line for line in output.splitlines() if line.startswith("s ")]
    if verdicts == [expected]:
        return Run(max(seconds, CLOCK_SECONDS), True)
    if verdicts not in ([], ["s UNKNOWN"]) or seconds < 0.9 * cap:
        sys.exit(f"error: expected `{expected}`, got {verdicts}: {shlex.join(command)}")
    return Run(cap, False)


class Bench:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.path: Path = args.work / "results.json"
        stored = json.loads(self.path.read_text()) if self.path.exists() else {}
        self.runs = {command: Run(**run) for command, run in stored.items()}

    def run(self, *words: str | Path, expected: str = "s UNSATISFIABLE", label: str = "") -> Run:
        """A command is run once under each `label`."""
        command = [str(word) for word in words]
        key = f"{label}{self.args.cap} s: {shlex.join(command)}"
        if key not in self.runs:
            self.runs[key] = measure(command, self.args.cap, expected)
            partial = self.path.with_suffix(".partial")
            partial.write_text(json.dumps({key: asdict(run) for key, run in self.runs.items()}))
            partial.replace(self.path)
        return self.runs[key]

    def satplan(self, formula: Path, *flags: str | Path, label: str = "") -> Run:
        return self.run(self.args.satplan, "sat", formula, *flags, label=label)

    def formulas(self) -> Iterator[Path]:
        for line in self.args.suite.read_text().splitlines():
            if line.startswith("#") or len(fields := line.split()) != 3:
                continue
            domain, problem = (self.args.root / field for field in fields[:2])
            horizon = str(int(fields[2]) - 1)
            formula = self.args.work / f"{problem.parent.name}-{problem.stem}-{horizon}.cnf"
            if not formula.exists():
                command = [self.args.satplan, "encode", domain, problem, "--horizon", horizon]
                subprocess.run([*command, "-q", "-o", formula], check=True)
            yield formula

    def compare(self) -> dict[Path, Run]:
        """Prints the table against Kissat. Returns satplan's runs."""
        print("| Formula | satplan | Kissat |\n| --- | ---: | ---: |")
        pairs = {}
        for formula in self.formulas():
            pairs[formula] = self.satplan(formula), self.run(self.args.kissat, "-q", formula)
            ours, theirs = pairs[formula]
            if max(ours.seconds, theirs.seconds) >= HARD_SECONDS:
                print(f"| {formula.stem} | {ours} | {theirs} |", flush=True)
        solved = [sum(pair[side].succeeded for pair in pairs.values()) for side in (0, 1)]
        print(f"\nOf {len(pairs)} formulas, satplan refutes {solved[0]} and Kissat {solved[1]}.")
        ratios = [
            ours.seconds / theirs.seconds
            for ours, theirs in pairs.values()
            if max(ours.seconds, theirs.seconds) >= HARD_SECONDS
        ]
        if ratios:
            print(f"Time ratio over the {len(ratios)} above: {geometric_mean(ratios):.2f}")
        return {formula: ours for formula, (ours, _) in pairs.items()}

    def check_proofs(self, formulas: list[Path]) -> None:
        """A rejected proof ends the script with an error."""
        print("\n| Formula | drat-trim accepts after |\n| --- | ---: |")
        for formula in formulas:
            proof = formula.with_suffix(".drat")
            if self.satplan(formula, "--binary-proof", "--proof", proof).succeeded:
                check = self.run(self.args.drat_trim, formula, proof, "-i", expected="s VERIFIED")
                print(f"| {formula.stem} | {check} |", flush=True)

    def compare_switches(self, formulas: list[Path]) -> None:
        """The default and the switches take turns on each formula, as a machine's speed drifts."""
        ratios: dict[str, list[float]] = {flags: [] for flags in self.args.flags}
        label = f"among {shlex.join(ratios)}, "
        for formula in formulas:
            default = self.satplan(formula, label=label)
            for flags, column in ratios.items():
                run = self.satplan(formula, *shlex.split(flags), label=label)
                column.append(run.seconds / default.seconds)
        print(f"\n| Flags | Time against the default, on {len(formulas)} formulas |")
        print("| --- | ---: |")
        for flags, column in ratios.items():
            print(f"| `{flags}` | {geometric_mean(column):.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, metavar="SUITE")
    parser.add_argument("--root", type=Path, required=True, help="the folder of the tasks")
    parser.add_argument("--work", type=Path, required=True, help="for formulas, proofs and results")
    parser.add_argument("--satplan", default="satplan")
    parser.add_argument("--kissat", default="kissat")
    parser.add_argument("--drat-trim", help="check the proofs with this program, quickest first")
    parser.add_argument("--cap", type=int, default=30, help="seconds a run (default: 30)")
    parser.add_argument(
        "--flags", action="append", default=[], help="also time these, as in --flags=--no-vivify"
    )
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    bench = Bench(args)
    runs = bench.compare()
    refuted = {formula: run for formula, run in runs.items() if run.succeeded}
    if args.drat_trim:
        bench.check_proofs(sorted(refuted, key=lambda formula: refuted[formula].seconds))
    if args.flags and refuted:
        bench.compare_switches(list(refuted))


if __name__ == "__main__":
    main()
