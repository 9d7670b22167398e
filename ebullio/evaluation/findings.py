"""The regimes in which a correlation misses, as a short ranked list.

A search always finds some rule, even in pure scatter. So each regime is checked on curves that did not choose it, and
is then described by its size, the rigs that bear it out, and the method that does best there.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from ebullio.arrays import Array, Labels, Mask
from ebullio.correlations.method import Method
from ebullio.data.measurements import Measurements
from ebullio.evaluation.regimes import named_regimes
from ebullio.evaluation.rules import FEWEST_ROWS, Condition, Rule, RuleSpace, best_rule, rounded
from ebullio.features.builders import RECIPES
from ebullio.models.folds import group_folds, group_means

_LEAST_MISS = float(np.log(1.1))  # a smaller one is not reported
_MOST_REGIMES, _TRIES = 6, 7
_MOST_CHOOSING = 6000  # rows
_FEWEST_CURVES = 15  # with fewer, rows are held out one by one
_SIGNIFICANCE, _POOLED_FREEDOM = 0.005, 8  # of the t-test; the second in degrees of freedom
_FOLDS, _AGREEING = 3, 0.25
_BESIDE, _A_JUMP = 2.5, float(np.log(1.3))  # factors: on a switch, and on the error across it
_MOSTLY, _LEAST_SHARE = 0.9, 1.0
_FEWEST_OF_A_RIG = 3  # rows


class _Regime(NamedTuple):
    """Rows in which the correlation misses, and the rule that picks them."""

    rule: Rule  # empty for all rows
    both_ways: bool  # its errors are large, and cancel
    own_rows: Mask  # those that no earlier regime took
    jump: float | None = None  # by which the error changes across one of the correlation's switches


def _discover(space: RuleSpace, misses: Array, curves: Array) -> Iterator[_Regime]:
    """`misses` are ln(predicted/measured). Each regime is sought among the rows that the earlier ones left."""
    units = curves if len(np.unique(curves)) >= _FEWEST_CURVES else np.arange(len(misses))
    folds = [np.isin(np.arange(len(misses)), held) for _, held in group_folds(units, _FOLDS, 0, space.rigs)]
    left, found = np.ones(len(misses), dtype=bool), 0
    for both_ways in (False, True):
        values, searched = np.abs(misses) if both_ways else misses, left.copy()
        for _ in range(1 if both_ways else _TRIES):
            rule = _chosen(space, values, searched) if found < _MOST_REGIMES else None
            if not rule or abs(values[(inside := space.where(rule)) & searched].mean()) < _LEAST_MISS:
                break
            is_new = (inside & left).sum() > inside.sum() / 2  # else it is only the fringe of an earlier one
            suits = not both_ways or _cancel(misses[inside], misses[left & ~inside])
            if is_new and suits and _is_confirmed(space, values, units, folds, searched, inside & searched):
                yield _Regime(rule, both_ways, inside & left)
                left, found = left & ~inside, found + 1
            elif not found:
                break  # each further try would be another chance for scatter to pass
            searched &= ~inside
    direction = np.sign(misses[left].sum())
    if (
        left.any()
        and direction * misses.mean() > _LEAST_MISS
        and _is_significant(misses * direction, units, left, None)
    ):
        yield _Regime((), False, left)


def _chosen(space: RuleSpace, values: Array, rows: Mask) -> Rule | None:
    some = np.flatnonzero(rows)[:: int(rows.sum()) // _MOST_CHOOSING + 1]
    return best_rule(space.take(some), values[some]) if len(some) >= 2 * FEWEST_ROWS else None


def _is_confirmed(space: RuleSpace, values: Array, units: Array, folds: list[Mask], rows: Mask, inside: Mask) -> bool:
    """Each fold is judged by the rule that the others choose. Those rules must hold, and point to the rows `inside`."""
    picked, signs = np.zeros(len(values), dtype=bool), np.zeros(len(values))
    for held in folds:
        if rule := _chosen(space, values, rows & ~held):
            own = space.where(rule) & rows
            picked[held], signs[held] = own[held], np.sign(values[own & ~held].sum())
    agreeing = picked & inside & (signs == np.sign(values[inside].sum()))
    return agreeing.sum() >= _AGREEING * inside.sum() and _is_significant(signs * values, units, picked, rows & ~picked)


def _jumps(space: RuleSpace, misses: Array, curves: Array, regimes: list[_Regime]) -> Iterator[_Regime]:
    """Where the error jumps at a switch of the correlation, within the same rigs. The data chose no threshold here."""
    for feature, switch in ((name, value) for name, values in space.switches.items() for value in values):
        rules = (
            (Condition(feature, rounded(switch / _BESIDE, 2), switch),),
            (Condition(feature, switch, rounded(switch * _BESIDE, 2)),),
        )
        sides = [space.where(rule) for rule in rules]
        if not (typical := _on_both_sides(sides, space.rigs, misses)):
            continue
        # Another regime that covers much of one side would pass for a jump.
        others = (space.where(regime.rule) for regime in regimes)
        without = [_on_both_sides([side & ~rows for side in sides], space.rigs, misses) for rows in others]
        if np.ptp(typical) < _A_JUMP or any(own and np.ptp(own) < _LEAST_MISS for own in without):
            continue
        worse = int(abs(typical[1]) > abs(typical[0]))
        step = np.sign(typical[worse]) * (misses - typical[1 - worse])
        if abs(misses[sides[worse]].mean()) > _LEAST_MISS and _is_significant(step, curves, sides[worse], None):
            yield _Regime(rules[worse], False, sides[worse], float(np.exp(abs(typical[1] - typical[0]))))


def _on_both_sides(sides: list[Mask], rigs: Array, misses: Array) -> list[float]:
    """The mean miss of each side, in the rigs that reach both; nothing if none does."""
    counts = [np.bincount(rigs[side], minlength=rigs.max() + 1) for side in sides]
    on_both = (np.minimum(*counts) >= FEWEST_ROWS)[rigs]
    return [float(misses[side & on_both].mean()) for side in sides] if on_both.any() else []


def _is_significant(values: Array, units: Array, inside: Mask, outside: Mask | None) -> bool:
    """Whether the values inside reach the least miss, and lie above both zero and those outside by more than chance."""
    from scipy.special import stdtr

    own = group_means(values[inside], units[inside])
    others = own if outside is None else group_means(values[outside], units[outside])
    if len(own) < 2 or len(others) < 3 or values[inside].mean() < _LEAST_MISS:
        return False
    # A few curves say little about their own scatter, so the others lend them some.
    freedom = len(own) - 1 + min(_POOLED_FREEDOM, len(others) - 1)
    scatter = (own.var() * len(own) + others.var(ddof=1) * (freedom - len(own) + 1)) / freedom
    excess, variance = own.mean(), scatter / len(own)
    if outside is not None and others.mean() > 0:
        excess, variance = excess - others.mean(), variance + others.var(ddof=1) / len(others)
    return bool(excess > _LEAST_MISS / 2 and stdtr(freedom, -excess / np.sqrt(variance + 1e-12)) < _SIGNIFICANCE)


def _cancel(inside: Array, outside: Array) -> bool:
    size = np.abs(inside).mean()
    return bool(
        len(inside) < len(outside)
        and abs(inside.mean()) < size / 2
        and size > max(2 * _LEAST_MISS, 1.5 * np.abs(outside).mean())
    )


class Bound(TypedDict):
    """low ≤ feature < high, where None is no bound. The feature is a column of `build_features`."""

    feature: str
    low: float | None
    high: float | None
    equals: NotRequired[str]  # for a named regime, whose feature is a column of `predict`


@dataclass(frozen=True)
class Finding:
    """One regime in which a correlation misses, with the evidence for it."""

    regime: str  # the rule in words, which `reporting` fills in
    rule: list[Bound]
    rows: int
    rigs: int
    share: float  # of the squared logarithmic error, in percent, that this miss accounts for
    ratio: float  # correlation over measurement, as a geometric mean
    ratio_range: tuple[float, float]  # over the rigs
    mae: float
    one_rig: bool
    drivers: list[str]
    driver_factors: list[float]
    both_ways: bool  # the errors are large, and cancel
    factor: float  # the typical size of the miss
    agreeing_rigs: int
    leading_rig: str
    best_method: str
    best_mae: float
    switches: dict[str, float]  # thresholds of the rule at which the correlation changes its own formula
    jump: float | None  # the factor by which its error changes across such a switch, within the same rigs
    text: str = ""  # all this in words, which `reporting` fills in


def find(
    data: Measurements,
    method: Method,
    predictions: Mapping[str, Array],
    groups: Mapping[str, Array],
    shares: Mapping[str, Array],
    own_features: Iterable[str] = (),
) -> list[tuple[Finding, Mask]]:
    """The findings and their rows, by their share of the error, with those that rest on one rig last.

    `predictions` are every method's, `groups` the features that rules may use, and `shares` SHAP values of the miss.
    """
    misses = np.log(predictions[method.id] / data.measured)
    errors = {name: 100 * np.abs(values / data.measured - 1) for name, values in predictions.items()}
    varied = {name: values for name, values in groups.items() if np.nanmax(values) > np.nanmin(values)}
    familiar = frozenset((*RECIPES[data.mode].familiar, *own_features))
    space = RuleSpace(varied, named_regimes(data), data.rigs.codes, familiar, _switches(data, method, varied))
    regimes = list(_discover(space, misses, data.curves))
    for jump in _jumps(space, misses, data.curves, regimes):
        [(feature, low, high, _)] = jump.rule
        switch = low if low in space.switches[feature] else high
        on_it = [any(part.feature == feature and switch in part[1:3] for part in regime.rule) for regime in regimes]
        regimes = [own._replace(jump=jump.jump) if on else own for own, on in zip(regimes, on_it, strict=True)]
        if not any(on_it):
            regimes.append(jump)
    found = [(_finding(own, space, misses, data.rigs, errors, shares), space.where(own.rule)) for own in regimes]
    return sorted(
        ((finding, rows) for finding, rows in found if finding.share >= _LEAST_SHARE),
        key=lambda pair: (pair[0].one_rig, -pair[0].share),
    )


def _switches(data: Measurements, method: Method, groups: Mapping[str, Array]) -> dict[str, tuple[float, ...]]:
    """A method declares them by attributes of the state, which may be groups under another name."""
    own = data.numbers(lambda state: {name: getattr(state, name) + np.zeros(state.size) for name in method.switches})
    return {
        group: method.switches[name]
        for name, values in own.items()
        for group, others in groups.items()
        if np.allclose(values, others, rtol=1e-5, atol=0)
    }


def _finding(
    regime: _Regime,
    space: RuleSpace,
    misses: Array,
    rigs: Labels,
    errors: Mapping[str, Array],
    shares: Mapping[str, Array],
) -> Finding:
    rows: Mask = space.where(regime.rule)
    own, both_ways = misses[rows], regime.both_ways
    miss, (codes, counts) = float(own.mean()), np.unique(rigs.codes[rows], return_counts=True)
    by_rig, enough = group_means(own, rigs.codes[rows]), counts >= min(_FEWEST_OF_A_RIG, counts.max())
    # Where errors cancel, every rig with large ones bears that out, whatever their sign.
    support = group_means(np.abs(own), rigs.codes[rows]) / 4 if both_ways else by_rig * np.sign(miss)
    agreeing = int(((support > _LEAST_MISS / 2) & enough).sum())
    pulls = {key: float(-values[rows].mean() * np.sign(miss)) for key, values in shares.items() if key != "level"}
    drivers = [key for key in sorted(pulls, key=lambda key: -pulls[key])[:2] if pulls[key] > 0.02 and not both_ways]
    maes = {name: float(values[rows].mean()) for name, values in errors.items() if np.isfinite(values[rows]).all()}
    best, taken = min(maes, key=lambda name: maes[name]), misses[regime.own_rows]
    accounted = np.sum(taken**2) if both_ways else len(taken) * taken.mean() ** 2
    return Finding(
        regime="",
        rule=[_bound(condition) for condition in regime.rule],
        rows=len(own),
        rigs=len(codes),
        share=float(100 * accounted / np.sum(misses**2)),
        ratio=float(np.exp(miss)),
        ratio_range=(float(np.exp(by_rig[enough].min())), float(np.exp(by_rig[enough].max()))),
        mae=float(100 * np.abs(np.expm1(own)).mean()),
        one_rig=bool(agreeing <= 1 or counts.max() >= _MOSTLY * len(own)),
        drivers=drivers,
        driver_factors=[float(np.exp(pulls[key])) for key in drivers],
        both_ways=both_ways,
        factor=float(np.exp(np.abs(own).mean() if both_ways else abs(miss))),
        agreeing_rigs=agreeing,
        leading_rig=rigs.names[codes[np.argmax(support * counts)]],
        jump=regime.jump,
        best_method=best,
        best_mae=maes[best],
        switches={
            condition.feature: end
            for condition in regime.rule
            for end in space.switches.get(condition.feature, ())
            if end in (condition.low, condition.high)
        },
    )


def _bound(condition: Condition) -> Bound:
    bound = Bound(feature=condition.feature, low=condition.low, high=condition.high)
    if condition.equals:
        bound["equals"] = condition.equals
    return bound
