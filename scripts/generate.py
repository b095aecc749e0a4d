#!/usr/bin/env python3
"""Write a solvable problem for a bundled domain. The same arguments give the same problem."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random

from generators import deliveries, machines, puzzles
from generators.problem import Problem

Generator = Callable[[Random, int], Problem]

SMALLEST_SIZE = 2
# Each generator is named after its domain. The sizes are those of p01.pddl to p05.pddl.
BUNDLED_SIZES: dict[Generator, list[int]] = {
    puzzles.blocks: [4, 7, 10, 16, 30],
    deliveries.briefcase: [2, 4, 7, 12, 24],
    puzzles.depots: [2, 4, 8, 12, 24],
    deliveries.elevator: [2, 4, 7, 12, 24],
    deliveries.ferry: [2, 4, 6, 10, 24],
    deliveries.gripper: [2, 4, 8, 14, 40],
    puzzles.hanoi: [2, 3, 4, 6, 8],
    deliveries.logistics: [2, 6, 14, 28, 60],
    machines.power: [2, 5, 8, 14, 28],
    machines.satellite: [2, 5, 10, 20, 40],
    puzzles.tiles: [4, 10, 16, 28, 48],
    deliveries.transport: [2, 4, 7, 12, 24],
    puzzles.visitall: [2, 3, 5, 8, 14],
}
GENERATORS = {generator.__name__: generator for generator in BUNDLED_SIZES}


def generate(domain: str, size: int, seed: int) -> str:
    problem = GENERATORS[domain](Random(f"{domain} {size} {seed}"), size)
    origin = f"; scripts/generate.py {domain} {size} --seed {seed}\n"
    return origin + problem.render(f"{domain}-{size}-{seed}", domain)


def write_bundled(folder: Path, seed: int) -> None:
    for domain, generator in GENERATORS.items():
        (folder / domain).mkdir(parents=True, exist_ok=True)
        for number, size in enumerate(BUNDLED_SIZES[generator], start=1):
            path = folder / domain / f"p{number:02}.pddl"
            path.write_text(generate(domain, size, seed), encoding="utf-8")


def argument_parser() -> argparse.ArgumentParser:
    meanings = "\n".join(f"  {name:<10} {make.__doc__}" for name, make in GENERATORS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"domains:\n{meanings}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("domain", nargs="?", choices=GENERATORS, metavar="DOMAIN")
    parser.add_argument("size", nargs="?", type=int, metavar="SIZE")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument(
        "--all", type=Path, metavar="FOLDER", help="write five problems of each domain to FOLDER"
    )
    return parser


def main() -> None:
    parser = argument_parser()
    arguments = parser.parse_args()
    if arguments.all and not arguments.domain:
        try:
            write_bundled(arguments.all, arguments.seed)
        except OSError as error:
            sys.exit(f"error: cannot write {error.filename}: {error.strerror}")
    elif arguments.all or arguments.size is None:
        parser.error("give either DOMAIN and SIZE, or --all FOLDER")
    elif arguments.size < SMALLEST_SIZE:
        parser.error(f"SIZE must be at least {SMALLEST_SIZE}, not {arguments.size}")
    else:
        sys.stdout.write(generate(arguments.domain, arguments.size, arguments.seed))


if __name__ == "__main__":
    main()
