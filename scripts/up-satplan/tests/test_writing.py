"""Problems whose PDDL is easy to get wrong."""

from fractions import Fraction
from functools import reduce

import pytest
import unified_planning.shortcuts as up
from common import ROADS, checked_cost, solve, walk
from unified_planning.engines import PlanGenerationResultStatus as Status

from up_satplan import SatplanEngine


def least_length(problem):
    """None if it is proved that there is no plan."""
    assert SatplanEngine.supports(problem.kind)
    result = solve(problem, mode="actions")
    if result.status == Status.UNSOLVABLE_PROVEN:
        return None
    assert result.plan is not None, result.log_messages
    checked_cost(problem, result.plan)
    return len(result.plan.actions)


def switch(name="g", value=lambda x: True, initially=False, goal=True):
    """One action sets one fluent to `value`. All its items are named much like `name`."""
    problem = up.Problem()
    thing = up.UserType(name)
    problem.add_object(name + "!", thing)
    fluent = problem.add_fluent(name.upper(), default_initial_value=initially)
    action = up.InstantaneousAction(name + "?", x=thing)
    action.add_effect(fluent, value(action.x))
    problem.add_action(action)
    problem.add_goal(fluent if goal else up.Not(fluent))
    return problem


@pytest.mark.parametrize(("initially", "length"), [(True, 1), (False, None)])
def test_an_assignment_that_simplifies_to_false_deletes(initially, length):
    problem = switch("lamp", lambda x: up.Not(up.Equals(x, x)), initially, goal=not initially)
    assert least_length(problem) == length


@pytest.mark.parametrize(
    ("goal", "length"), [(True, 0), (False, None), (up.LT(1, 2), 0), (up.Equals(1, 2), None)]
)
def test_a_constant_goal(goal, length):
    problem = walk(ROADS)
    problem.clear_goals()
    problem.add_goal(goal)
    assert least_length(problem) == length


@pytest.mark.parametrize(("quantifier", "length"), [(up.Forall, 0), (up.Exists, None)])
def test_a_quantifier_over_no_objects(quantifier, length):
    problem = switch("lamp")
    (goal,) = problem.goals
    problem.clear_goals()
    problem.add_goal(quantifier(goal, up.Variable("v", up.UserType("nothing"))))
    assert least_length(problem) == length


@pytest.mark.parametrize(
    "name", ["object", "number", "either", "assign", "oneof", "total-cost", "at", "1 é;", "a-"]
)
def test_any_name_will_do(name):
    assert least_length(switch(name)) == 1


def test_a_flat_type_named_object_holds_only_its_own_objects():
    problem = switch("object")
    problem.add_object("stranger", up.UserType("other"))
    marked = problem.add_fluent("marked", x=up.UserType("object"), default_initial_value=True)
    each = up.Variable("each", up.UserType("object"))
    problem.add_goal(up.Forall(marked(each), each))
    assert least_length(problem) == 1


def test_a_goal_that_was_built_in_a_loop():
    problem = switch("lamp")
    flags = [problem.add_fluent(f"f{n}", default_initial_value=True) for n in range(600)]
    problem.add_goal(reduce(up.And, flags))
    assert least_length(problem) == 1


def test_an_action_without_a_cost_is_free():
    problem = walk(ROADS)
    problem.add_quality_metric(up.MinimizeActionCosts({}))
    result = solve(problem)
    assert (result.status, result.metrics["cost"]) == (Status.SOLVED_SATISFICING, "0")


@pytest.mark.parametrize("toll", [7, Fraction(1, 10**7), Fraction(1, 3), 10**18])
def test_a_cost_that_names_an_object(toll):
    problem = walk([(0, 3)])
    place = problem.object("Place 2")
    price = problem.add_fluent("total-cost", up.RealType(), at=place.type)
    problem.set_initial_value(price(place), toll)
    problem.add_quality_metric(up.MinimizeActionCosts({}, default=price(place)))
    assert SatplanEngine.supports(problem.kind)
    assert float(solve(problem).metrics["cost"]) == pytest.approx(float(toll), rel=1e-9)


def test_arithmetic_in_a_cost():
    problem = walk([(0, 3)])
    (go,) = problem.actions
    toll = problem.add_fluent("toll", up.IntType(), default_initial_value=4, at=go.b.type)
    cost = up.Plus(up.Times(2, toll(go.a), toll(go.b)), toll(go.a) / 8, toll(go.b) - 1, -2)
    problem.add_quality_metric(up.MinimizeActionCosts({go: cost}))
    result = solve(problem)
    assert result.metrics.get("cost") == "33.5", result.log_messages


@pytest.mark.filterwarnings("ignore:We cannot establish")
def test_what_cannot_be_written_is_refused_by_name():
    problem = walk(ROADS)
    problem.add_state_invariant(up.Not(problem.fluent("is at")(problem.object("Place 1"))))
    result = solve(problem)
    assert result.status == Status.UNSUPPORTED_PROBLEM
    assert "STATE_INVARIANTS" in result.log_messages[0].message
