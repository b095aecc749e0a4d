"""Problems and calls that several tests share. The `satplan` binary must be on PATH."""

from pathlib import Path

import unified_planning.shortcuts as up
from unified_planning.engines import ValidationResultStatus
from unified_planning.io import PDDLReader

import up_satplan

ROOT = Path(__file__).parents[3]

up_satplan.register()


def bundled(domain, problem):
    return PDDLReader().parse_problem(
        str(ROOT / "domains" / f"{domain}.pddl"),
        str(ROOT / "problems" / domain / f"{problem}.pddl"),
    )


def solve(problem, name="satplan", timeout=60, **params):
    with up.OneshotPlanner(name=name, params=params) as planner:
        return planner.solve(problem, timeout=timeout)


def checked_cost(problem, plan):
    """The plan's cost, by the framework's own validator."""
    with up.PlanValidator(name="sequential_plan_validator") as validator:
        validator.skip_checks = True
        verdict = validator.validate(problem, plan)
    assert verdict.status == ValidationResultStatus.VALID
    return next(iter((verdict.metric_evaluations or {}).values()), len(plan.actions))


def walk(roads, cost=None):
    """From `Place 0` to `Place 3`. The names are not valid in PDDL."""
    place = up.UserType("Place")
    at = up.Fluent("is at", place=place)
    road = up.Fluent("and", a=place, b=place)
    go = up.InstantaneousAction("Go!", a=place, b=place)
    go.add_precondition(at(go.a) & road(go.a, go.b))
    go.add_effect(at(go.a), False)
    go.add_effect(at(go.b), True)
    places = [up.Object(f"Place {number}", place) for number in range(4)]
    problem = up.Problem("walk")
    problem.add_fluent(at, default_initial_value=False)
    problem.add_fluent(road, default_initial_value=False)
    problem.add_action(go)
    problem.add_objects(places)
    problem.set_initial_value(at(places[0]), True)
    for a, b in roads:
        problem.set_initial_value(road(places[a], places[b]), True)
    problem.add_goal(at(places[3]))
    if cost is not None:
        problem.add_quality_metric(up.MinimizeActionCosts({go: cost}))
    return problem


ROADS = [(0, 1), (1, 2), (2, 3), (1, 3)]
