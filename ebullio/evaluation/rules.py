"""Rules of one to three conditions that single out the rows in which some value is unusually large.

Shallow trees propose them, and each is then trimmed and has its thresholds rounded.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Rows

FEWEST_ROWS = 6
_TREES, _DEPTH, _REFINED = 24, 3, 8
# What a rule's gain is multiplied by, so that of two that are nearly as good the more telling wins.
_PER_CONDITION, _PER_BOUND, _UNFAMILIAR, _ON_A_SWITCH, _ONE_DIGIT, _ONE_RIG = 0.95, 0.98, 0.85, 1.02, 1.005, 0.4


class Condition(NamedTuple):
    """low ≤ feature < high; or, for a named regime, that its column equals this text."""

    feature: str
    low: float | None = None
    high: float | None = None
    equals: str = ""


Rule = tuple[Condition, ...]


@dataclass(frozen=True)
class RuleSpace:
    """What rules can be made of."""

    groups: Mapping[str, Array]
    regimes: Mapping[str, Labels]
    rigs: Array
    familiar: frozenset[str]
    switches: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # the correlation's own, by group

    def take(self, rows: Rows) -> "RuleSpace":
        """The same for some of the rows."""
        groups = {name: values[rows] for name, values in self.groups.items()}
        regimes = {name: labels[rows] for name, labels in self.regimes.items()}
        return RuleSpace(groups, regimes, self.rigs[rows], self.familiar, self.switches)

    def where(self, rule: Rule) -> Mask:
        """The rows that meet all of a rule's conditions."""
        inside = np.ones(len(self.rigs), dtype=bool)
        for feature, low, high, equals in rule:
            if equals:
                inside &= self.regimes[feature].equals(equals)
            if low is not None:
                inside &= self.groups[feature] >= low
            if high is not None:
                inside &= self.groups[feature] < high
        return inside


def best_rule(space: RuleSpace, values: Array) -> Rule | None:
    """The rule whose rows stand out most from the others, on the side away from zero."""
    # The trees propose many a rule twice, and their refinements meet.
    merit = cache(lambda rule: _merit(rule, space, values))
    score = cache(lambda rule: _merit_across_rigs(rule, merit(rule), space, values))
    leading = sorted(dict.fromkeys(_proposed(space, values)), key=lambda rule: -score(rule))[:_REFINED]
    return max((_refined(rule, space, merit) for rule in leading if score(rule) > 0), key=score, default=None)


def _merit_across_rigs(rule: Rule, merit: float, space: RuleSpace, values: Array) -> float:
    """Its merit, less if one rig gives most of it. Thresholds are not moved for this, or they would trim that rig."""
    if not (merit and np.ptp(space.rigs)):
        return merit
    inside = space.where(rule)
    by_rig = np.maximum(np.bincount(space.rigs[inside], values[inside] * np.sign(values[inside].sum())), 0.0)
    return float(merit * np.interp(by_rig.max() / by_rig.sum(), (0.7, 1.0), (1.0, _ONE_RIG)))


def _merit(rule: Rule, space: RuleSpace, values: Array) -> float:
    inside = space.where(rule)
    count = np.count_nonzero(inside)
    if not FEWEST_ROWS <= count <= len(values) - FEWEST_ROWS:
        return 0.0
    total = values[inside].sum()
    mean, rest = total / count, (values.sum() - total) / (len(values) - count)
    if abs(mean) <= abs(rest) and mean * rest >= 0:
        return 0.0
    # Against rows that miss the other way, a rule is credited with its own miss alone.
    rest = rest if mean * rest > 0 else 0.0
    merit = count * (1 - count / len(values)) * (mean - rest) ** 2
    for feature, low, high, equals in rule:
        merit *= _PER_CONDITION * (1.0 if equals or feature in space.familiar else _UNFAMILIAR)
        for end in (end for end in (low, high) if end is not None):
            merit *= _ON_A_SWITCH if end in space.switches.get(feature, ()) else _PER_BOUND
            merit *= _ONE_DIGIT if end == rounded(end, 1) else 1.0
    return float(merit)


def _proposed(space: RuleSpace, values: Array) -> Iterator[Rule]:
    """Every node of trees that each see some of the columns."""
    from sklearn import config_context
    from sklearn.tree import DecisionTreeRegressor

    named = [Condition(name, equals=text) for name, labels in space.regimes.items() for text in labels.names if text]
    # Of two names for the same rows, the first is kept.
    named = list({space.where((condition,)).tobytes(): condition for condition in reversed(named)}.values())
    columns = [*map(Condition, space.groups), *named]
    matrix = np.column_stack([*space.groups.values(), *(space.where((condition,)) for condition in named)])
    # The trees take values closer than 1e-7 for equal, so they are given ranks.
    levels, ranks = zip(*(np.unique(np.nan_to_num(column), return_inverse=True) for column in matrix.T), strict=True)
    inputs, random = np.column_stack(ranks).astype(np.float32), np.random.default_rng(0)
    familiar = np.array([column.feature in space.familiar or bool(column.equals) for column in columns])
    for number in range(_TREES):
        drawn = random.random(len(columns)) < np.where(familiar, 0.6, 0.3)
        seen = np.flatnonzero(drawn if number > 1 else familiar if number else np.ones(len(columns)))
        if not len(seen):
            continue
        learner = DecisionTreeRegressor(max_depth=_DEPTH, min_samples_leaf=FEWEST_ROWS, random_state=0)
        with config_context(skip_parameter_validation=True):  # the checks take longer than so small a tree
            tree = learner.fit(inputs[:, seen], values, check_input=False).tree_
        branches: list[tuple[int, Rule]] = [(0, ())]
        for node, rule in branches:
            if rule:
                yield rule
            if tree.children_left[node] < 0:
                continue
            index, rank = seen[tree.feature[node]], int(tree.threshold[node])
            column, left, right = columns[index], tree.children_left[node], tree.children_right[node]
            if column.equals:
                branches += [(left, rule), (right, (*rule, column))]
            else:
                edge = rounded(levels[index][rank : rank + 2].mean(), 2)
                branches += [
                    (left, _with(rule, column._replace(high=edge))),
                    (right, _with(rule, column._replace(low=edge))),
                ]


def _with(rule: Rule, new: Condition) -> Rule:
    """Two bounds on one group are one condition."""
    old = next((condition for condition in rule if condition.feature == new.feature and not condition.equals), new)
    joined = Condition(new.feature, old.low if new.low is None else new.low, old.high if new.high is None else new.high)
    return (*(condition for condition in rule if condition is not old), joined)


def _refined(rule: Rule, space: RuleSpace, merit: Callable[[Rule], float]) -> Rule:
    for _ in range(3):
        before = rule
        for feature in [condition.feature for condition in rule]:
            for end in ("low", "high"):
                rule = max([rule, *_variants(rule, feature, end, space)], key=merit)
        if rule == before:
            break
    return rule


def _variants(rule: Rule, feature: str, end: str, space: RuleSpace) -> Iterator[Rule]:
    """Without one condition or one of its ends, or with that end at another round number."""
    for index, condition in enumerate(rule):
        if condition.feature != feature:
            continue
        others = rule[:index], rule[index + 1 :]
        if len(rule) > 1:
            yield (*others[0], *others[1])
        if (edge := getattr(condition, end)) is None:
            return
        edges: set[float | None] = {*space.switches.get(feature, ()), *_round_numbers_near(edge)}
        if condition.low is not None and condition.high is not None:
            edges.add(None)
        for other in sorted(edges, key=lambda value: np.inf if value is None else abs(value - edge)):
            moved = condition._replace(low=other) if end == "low" else condition._replace(high=other)
            yield (*others[0], moved, *others[1])


@lru_cache(maxsize=4096)
def _round_numbers_near(edge: float) -> tuple[float, ...]:
    near = edge * np.geomspace(0.5, 2, 41) if edge else np.linspace(-0.1, 0.1, 21)
    return tuple(dict.fromkeys(rounded(value, digits) for value in near for digits in (1, 2)))


@lru_cache(maxsize=4096)
def rounded(value: float, digits: int) -> float:
    """The value to so many significant digits."""
    return float(f"{value:.{digits}g}")
