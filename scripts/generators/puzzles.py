"""Domains about arranging things: towers, tiles and tours."""

from collections.abc import Sequence
from itertools import pairwise
from math import isqrt
from random import Random

from .problem import Problem, grid


def deal(random: Random, items: Sequence[str], count: int) -> list[list[str]]:
    """Shuffle the items into `count` piles, some of which may stay empty."""
    piles: list[list[str]] = [[] for _ in range(count)]
    for item in random.sample(items, len(items)):
        random.choice(piles).append(item)
    return piles


def blocks(random: Random, size: int) -> Problem:
    """SIZE blocks."""
    problem = Problem()
    names = problem.declare("block", size)
    problem.fact("hand-empty")
    for tower in filter(None, deal(random, names, isqrt(size) + 1)):
        problem.fact("on-table", tower[0])
        for lower, upper in pairwise(tower):
            problem.fact("on", upper, lower)
        problem.fact("clear", tower[-1])
    for tower in deal(random, names, max(1, isqrt(size) - 1)):
        for lower, upper in pairwise(tower):
            problem.goal("on", upper, lower)
    return problem


def depots(random: Random, size: int) -> Problem:
    """SIZE crates."""
    problem = Problem()
    sites = problem.declare("site", 2 + size // 6)
    for truck in problem.declare("truck", 1 + size // 4):
        problem.fact("at", truck, random.choice(sites))
    for crane, site in zip(problem.declare("crane", len(sites)), sites, strict=True):
        problem.fact("at", crane, site)
        problem.fact("idle", crane)
    pallets = problem.declare("pallet", len(sites) + size // 4)
    crates = problem.declare("crate", size)
    for index, pile in enumerate(deal(random, crates, len(pallets))):
        tower = [pallets[index], *pile]
        for base in tower:
            problem.fact("at", base, sites[index % len(sites)])
        for lower, upper in pairwise(tower):
            problem.fact("on", upper, lower)
        problem.fact("clear", tower[-1])
    for pallet, pile in zip(pallets, deal(random, crates, len(pallets)), strict=True):
        for lower, upper in pairwise([pallet, *pile]):
            problem.goal("on", upper, lower)
    return problem


def hanoi(_random: Random, size: int) -> Problem:
    """SIZE discs."""
    problem = Problem()
    pegs = problem.declare("peg", 3)
    discs = problem.declare("disc", size)
    for index, disc in enumerate(discs):
        for support in pegs + discs[index + 1 :]:
            problem.fact("fits-on", disc, support)
    for support in [discs[0], *pegs[1:]]:
        problem.fact("clear", support)
    for upper, lower in pairwise([*discs, pegs[0]]):
        problem.fact("on", upper, lower)
    for upper, lower in pairwise([*discs, pegs[-1]]):
        problem.goal("on", upper, lower)
    return problem


def tiles(random: Random, size: int) -> Problem:
    """SIZE random moves away from the goal, on a board that grows with them."""
    problem = Problem()
    neighbours = grid(problem, max(3, isqrt(size // 2) + 1))
    *cells, gap = neighbours
    board = dict(zip(cells, problem.declare("tile", len(cells)), strict=True))
    for cell, tile in board.items():
        problem.goal("at", tile, cell)
    previous = gap
    for _ in range(size):
        source = random.choice([cell for cell in neighbours[gap] if cell != previous])
        board[gap] = board.pop(source)
        previous, gap = gap, source
    problem.fact("gap", gap)
    for cell, tile in sorted(board.items()):
        problem.fact("at", tile, cell)
    return problem


def visitall(random: Random, size: int) -> Problem:
    """SIZE by SIZE cells."""
    problem = Problem()
    cells = list(grid(problem, size))
    start = random.choice(cells)
    problem.fact("robot-on", start)
    problem.fact("visited", start)
    for cell in cells:
        problem.goal("visited", cell)
    return problem
