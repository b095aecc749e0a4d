"""Domains about taking things from where they are to where they belong."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random

from .problem import Problem, atom, connected_graph, two_of


def misplace(
    problem: Problem, random: Random, predicate: str, items: Sequence[str], places: Sequence[str]
) -> None:
    """Put each item in one place, and ask for it in another."""
    for item in items:
        origin, destination = two_of(random, places)
        problem.fact(predicate, item, origin)
        problem.goal(predicate, item, destination)


def briefcase(random: Random, size: int) -> Problem:
    """SIZE items."""
    problem = Problem()
    places = problem.declare("place", 2 + size // 2)
    problem.fact("case-at", places[0])
    problem.goal("case-at", places[0])
    misplace(problem, random, "at", problem.declare("item", size), places)
    return problem


def elevator(random: Random, size: int) -> Problem:
    """SIZE passengers."""
    problem = Problem()
    floors = problem.declare("floor", size + 1)
    people = problem.declare("person", size)
    problem.fact("lift-at", floors[0])
    trips = {person: two_of(random, floors) for person in people}
    for person, (origin, destination) in trips.items():
        problem.fact("waiting", person, origin)
        problem.fact("bound-for", person, destination)
    # Only the first passenger has rivals, and none of them waits at either end of that trip. So
    # making that trip first always works.
    first, *others = people
    for person in others:
        if trips[person][0] not in trips[first] and random.random() < 0.5:
            problem.fact("rivals", first, person)
    problem.goal("forall", "(?p - person)", atom("arrived", "?p"))
    return problem


def ferry(random: Random, size: int) -> Problem:
    """SIZE cars."""
    problem = Problem()
    harbours = problem.declare("harbour", 2 + size // 3)
    problem.fact("moored", random.choice(harbours))
    misplace(problem, random, "parked", problem.declare("car", size), harbours)
    return problem


def gripper(_random: Random, size: int) -> Problem:
    """SIZE balls."""
    problem = Problem()
    origin, destination = problem.declare("room", 2)
    problem.fact("robot-in", origin)
    for hand in problem.declare_named("hand", ["left", "right"]):
        problem.fact("free", hand)
    for ball in problem.declare("ball", size):
        problem.fact("lies-in", ball, origin)
        problem.goal("lies-in", ball, destination)
    return problem


def logistics(random: Random, size: int) -> Problem:
    """SIZE parcels."""
    problem = Problem()
    cities = problem.declare("city", 2 + size // 5)
    airports = problem.declare("airport", len(cities))
    offices = problem.declare("place", len(cities) * (1 + size // 15))
    for index, truck in enumerate(problem.declare("truck", len(cities))):
        local = [airports[index], *offices[index :: len(cities)]]
        for place in local:
            problem.fact("part-of", place, cities[index])
        problem.fact("at", truck, random.choice(local))
    for plane in problem.declare("plane", 1 + size // 8):
        problem.fact("at", plane, random.choice(airports))
    misplace(problem, random, "at", problem.declare("parcel", size), airports + offices)
    return problem


def transport(random: Random, size: int) -> Problem:
    """SIZE parcels."""
    problem = Problem(has_costs=True)
    towns = problem.declare("town", size + 2)
    problem.fact("=", atom("total-cost"), "0")
    for a, b in connected_graph(random, towns, size):
        distance = str(random.randint(5, 50))
        for ends in [(a, b), (b, a)]:
            problem.fact("road", *ends)
            problem.fact("=", atom("distance", *ends), distance)
    amounts = problem.declare_named("amount", ["none", "one", "two", "three"])
    for fewer, more in pairwise(amounts):
        problem.fact("one-less", fewer, more)
    for van in problem.declare("van", 1 + size // 4):
        problem.fact("at", van, random.choice(towns))
        problem.fact("room", van, random.choice(amounts[2:]))
    misplace(problem, random, "at", problem.declare("parcel", size), towns)
    return problem
