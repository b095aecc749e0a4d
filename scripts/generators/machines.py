"""Domains about operating equipment."""

from random import Random

from .problem import Problem, atom, connected_graph


def power(random: Random, size: int) -> Problem:
    """SIZE stations beside the generator."""
    problem = Problem()
    stations = problem.declare("station", size + 1)
    generator, *consumers = stations
    problem.fact("generator", generator)
    problem.fact("crew-at", generator)
    for a, b in connected_graph(random, stations, size // 2):
        problem.fact("line", a, b)
        if random.random() < 0.7:
            problem.fact("closed", a, b)
    for station in random.sample(consumers, 1 + size // 4):
        problem.fact("faulty", station)
    working = atom("and", atom("live", "?s"), atom("not", atom("faulty", "?s")))
    problem.goal("forall", "(?s - station)", working)
    return problem


def satellite(random: Random, size: int) -> Problem:
    """SIZE pictures."""
    problem = Problem()
    satellites = problem.declare("satellite", 1 + size // 5)
    bands = problem.declare("band", 2 + size // 10)
    stars = problem.declare("star", size + 2)
    for craft in satellites:
        problem.fact("facing", craft, random.choice(stars))
        problem.fact("spare-power", craft)
    # There are at least as many cameras as bands, so going round the bands covers them all.
    for index, camera in enumerate(problem.declare("camera", 2 * len(satellites))):
        problem.fact("carries", satellites[index // 2], camera)
        problem.fact("reference", camera, random.choice(stars))
        for band in sorted({bands[index % len(bands)], random.choice(bands)}):
            problem.fact("senses", camera, band)
    for star in random.sample(stars, size):
        problem.goal("pictured", star, random.choice(bands))
    return problem
