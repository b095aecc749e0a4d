"""Seeded random problems, against a breadth-first search with the framework's simulator."""

import random
from itertools import product

import pytest
import unified_planning.shortcuts as up
from common import checked_cost, solve
from unified_planning.engines import PlanGenerationResultStatus as Status

from up_satplan import SatplanEngine

# PDDL's keywords, and names that become the same in PDDL.
WORDS = "object number and assign when at start total-cost either unknown a A a_1 a.1 1 ? b B b_ -"


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = iter(self.random.sample(WORDS.split(), 15))
        self.problem = problem = up.Problem()
        base = up.UserType(next(self.names))
        self.types = [base, up.UserType(next(self.names), self.random.choice([None, base]))]
        for kind in [*self.types, self.random.choice(self.types)]:
            problem.add_object(next(self.names), kind)
        self.fluents = [
            problem.add_fluent(next(self.names), default_initial_value=self.coin(), **signature)
            for signature in [{}, {}, {"x": self.types[0]}, {"x": self.types[1]}]
        ]
        problem.set_initial_value(self.atom([]), self.coin())
        for _ in range(4):
            problem.add_action(self.action())
        # A random goal is seldom reachable, so it is the farthest state, or one atom away from it.
        *_, (values, _) = reachable_states(problem)
        if self.random.random() < 0.3:
            atom = self.atom([])
            values[atom] = not values[atom]
        state = up.And(atom if value else up.Not(atom) for atom, value in values.items())
        problem.add_goal(up.Or(state, self.formula([], 2)) if self.random.random() < 0.2 else state)
        if self.coin():
            price = problem.add_fluent(
                next(self.names), up.IntType(), default_initial_value=2, x=base
            )
            costs = {
                action: self.random.choice([0, 3, price(self.term(base, action.parameters))])
                for action in problem.actions[1:]
            }
            problem.add_quality_metric(up.MinimizeActionCosts(costs, default=1))

    def coin(self):
        return self.random.random() < 0.5

    def term(self, kind, scope):
        terms = [*self.problem.all_objects, *scope, *scope]
        return self.random.choice([term for term in terms if kind.is_compatible(term.type)])

    def atom(self, scope):
        fluent = self.random.choice(self.fluents)
        return fluent(*(self.term(parameter.type, scope) for parameter in fluent.signature))

    def variable(self):
        return up.Variable(self.random.choice("xXy"), self.random.choice(self.types))

    def formula(self, scope, depth):
        choice = self.random.randrange(9 if depth else 5)
        if choice < 3:
            return self.atom(scope)
        if choice == 3:
            return up.Bool(self.coin())
        if choice == 4:
            return up.Equals(self.term(self.types[1], scope), self.term(self.types[1], scope))
        if choice == 5:
            return up.Not(self.formula(scope, depth - 1))
        if choice == 6:
            variable = self.variable()
            body = self.formula([*scope, variable], depth - 1)
            return self.random.choice([up.Exists, up.Forall])(body, variable)
        connective = self.random.choice([up.And, up.Or, up.Implies, up.Iff])
        return connective(self.formula(scope, depth - 1), self.formula(scope, depth - 1))

    def action(self):
        parameters = {name: self.random.choice(self.types) for name in "xX" if self.coin()}
        action = up.InstantaneousAction(next(self.names), **parameters)
        if self.coin():
            action.add_precondition(self.formula(action.parameters, 2))
        for _ in range(self.random.randrange(4)):
            forall = [self.variable()] if self.coin() else []
            scope = [*action.parameters, *forall]
            condition = self.formula(scope, 1) if self.coin() else True
            action.add_effect(self.atom(scope), self.formula(scope, 1), condition, forall)
        return action


def reachable_states(problem):
    """Each of the at most 256 states, nearest first, with its distance if the goal holds there."""
    atoms = [atom for atom in problem.initial_values if atom.type.is_bool_type()]
    moves = [
        (action, objects)
        for action in problem.actions
        for objects in product(*(problem.objects(each.type) for each in action.parameters))
    ]
    simulator = up.SequentialSimulator(problem, name="sequential_simulator")
    queue, seen = [(simulator.get_initial_state(), 0)], set()
    for state, length in queue:
        values = tuple(state.get_value(atom).is_true() for atom in atoms)
        if values in seen:
            continue
        seen.add(values)
        yield dict(zip(atoms, values, strict=True)), length if simulator.is_goal(state) else None
        successors = (
            simulator.apply(state, *move) for move in moves if simulator.is_applicable(state, *move)
        )
        queue += [(successor, length + 1) for successor in successors if successor is not None]


def least_length(problem):
    return next((length for _, length in reachable_states(problem) if length is not None), None)


@pytest.mark.parametrize("seed", range(60))
def test_satplan_agrees_with_the_simulator(seed):
    problem = Generator(seed).problem
    assert SatplanEngine.supports(problem.kind)
    result = solve(problem, mode="actions", arguments=["--threads", "1", "--memory-limit", "1G"])
    expected = least_length(problem)
    if expected is None:
        assert result.status == Status.UNSOLVABLE_PROVEN, result.log_messages
    else:
        assert result.plan is not None, result.log_messages
        assert len(result.plan.actions) == expected
        assert float(result.metrics["cost"]) == checked_cost(problem, result.plan)
