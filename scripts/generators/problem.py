"""A PDDL problem under construction, and the random shapes that several domains share."""

import itertools
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

LINE_WIDTH = 100
# Stands for the spaces inside an atom while lines are wrapped, so that no atom is split.
GLUE = "\0"


@dataclass
class Problem:
    """Objects, initial facts and goals, in the order they were added."""

    objects: dict[str, list[str]] = field(default_factory=dict)
    init: list[str] = field(default_factory=list)
    goals: list[str] = field(default_factory=list)
    has_costs: bool = False

    def declare(self, type_name: str, count: int) -> list[str]:
        """Add `count` objects named after their type, and return them."""
        return self.declare_named(type_name, [f"{type_name}{i + 1}" for i in range(count)])

    def declare_named(self, type_name: str, names: list[str]) -> list[str]:
        self.objects.setdefault(type_name, []).extend(names)
        return names

    def fact(self, *words: str) -> None:
        self.init.append(atom(*words))

    def goal(self, *words: str) -> None:
        self.goals.append(atom(*words))

    def render(self, name: str, domain: str) -> str:
        objects = [wrap([*names, f"- {kind}"]) for kind, names in self.objects.items() if names]
        sections = [
            f"(define (problem {name})",
            f"  (:domain {domain})",
            "  (:objects\n" + "\n".join(objects) + ")",
            f"  (:init\n{wrap(self.init)})",
            f"  (:goal (and\n{wrap(self.goals)}))",
        ]
        if self.has_costs:
            sections.append("  (:metric minimize (total-cost))")
        return "\n".join(sections) + ")\n"


def atom(*words: str) -> str:
    return f"({' '.join(words)})"


def wrap(items: Sequence[str]) -> str:
    text = " ".join(item.replace(" ", GLUE) for item in items)
    lines = textwrap.wrap(text, LINE_WIDTH - 8, break_long_words=False, break_on_hyphens=False)
    return "\n".join("    " + line.replace(GLUE, " ") for line in lines)


def two_of(random: Random, choices: Sequence[str]) -> tuple[str, str]:
    """Two different choices, such as where a parcel is and where it must go."""
    first, second = random.sample(choices, 2)
    return first, second


def connected_graph(random: Random, nodes: Sequence[str], extra: int) -> list[tuple[str, str]]:
    """The edges of a random spanning tree, followed by at most `extra` further ones."""
    edges = [(random.choice(nodes[:i]), nodes[i]) for i in range(1, len(nodes))]
    for _ in range(extra):
        a, b = two_of(random, nodes)
        if (a, b) not in edges and (b, a) not in edges:
            edges.append((a, b))
    return edges


def grid(problem: Problem, side: int) -> dict[str, list[str]]:
    """Declare a square of adjacent cells, and return the neighbours of each."""
    cells = {(x, y): f"cell-{x + 1}-{y + 1}" for x, y in itertools.product(range(side), repeat=2)}
    problem.declare_named("cell", list(cells.values()))
    neighbours = {}
    for (x, y), cell in cells.items():
        around = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
        neighbours[cell] = [cells[place] for place in around if place in cells]
        for other in neighbours[cell]:
            problem.fact("adjacent", cell, other)
    return neighbours
