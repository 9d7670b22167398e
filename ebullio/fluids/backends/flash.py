"""Vapour–liquid equilibrium on CoolProp's equation of state for mixtures.

CoolProp's own flash fails at scattered states, and near the critical point it may return one phase twice.
It takes no starting values between quality 0 and 1 either. So its fugacities are solved here, each state
from its neighbour, and a root counts only if it is two distinct phases that continue the line.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from CoolProp import CoolProp
from scipy.optimize import root

from ebullio.arrays import Array

# A state is an array of logarithms: of these four, and then of each component's ratio of mass fractions.
TEMPERATURE, PRESSURE, RHO_L, RHO_V = range(4)
_RATIOS = slice(4, None)
_TOLERANCE = 1e-8
_LEAST_DENSITY_RATIO = 1.1
_LARGEST_SURPRISE = 0.25
_MOST_HALVINGS = 6


class Flash:
    """Solves for two phases in equilibrium. Afterwards `liquid` and `vapour` are CoolProp's states of them."""

    def __init__(self, components: Sequence[str]) -> None:
        self.liquid, self.vapour = (CoolProp.AbstractState("HEOS", "&".join(components)) for _ in range(2))
        self.liquid.specify_phase(CoolProp.iphase_liquid)
        self.vapour.specify_phase(CoolProp.iphase_gas)
        self._indices = range(len(components))

    def solve(self, feed: Array, quality: float, guess: Array, fixed: int) -> Array | None:
        """Return the state of a feed at a quality, both by mass; None if no sound root lies near the guess.

        `fixed` is TEMPERATURE or PRESSURE, and says which of the two keeps the guess's value.
        """
        free = np.arange(len(guess)) != fixed
        state = guess.copy()

        def misses(steps: Array) -> Array:
            state[free] = guess[free] + (steps - 1)  # the solver sizes its differences by the unknowns: keep them at 1
            return self.place(feed, quality, state)

        try:
            with np.errstate(all="ignore"):
                found = root(misses, np.ones(len(guess) - 1), options={"xtol": 1e-12, "factor": 0.1})
                converged = np.abs(misses(found.x)).max() < _TOLERANCE
        except ValueError:
            return None
        distinct = state[RHO_L] - state[RHO_V] > np.log(_LEAST_DENSITY_RATIO)
        return state if converged and distinct and min(map(stiffness, (self.liquid, self.vapour))) > 0 else None

    def place(self, feed: Array, quality: float, state: Array) -> Array:
        """Put both phases at a state, and return the residuals, which are zero at equilibrium."""
        values = np.exp(state)
        temperature, pressure, rho_l, rho_v = values[:4].tolist()
        in_liquid = feed / (1 + quality * (values[_RATIOS] - 1))
        in_vapour = in_liquid * values[_RATIOS]
        for phase, fractions, density in ((self.liquid, in_liquid, rho_l), (self.vapour, in_vapour, rho_v)):
            phase.set_mass_fractions((fractions / fractions.sum()).tolist())
            phase.update(CoolProp.DmassT_INPUTS, density, temperature)
        ratios = np.divide([*map(self.liquid.fugacity, self._indices)], [*map(self.vapour.fugacity, self._indices)])
        # A liquid's pressure is a small difference of large terms, so it is scaled by their size.
        squeeze = (self.liquid.p() - pressure) / (self.liquid.rhomolar() * self.liquid.gas_constant() * temperature)
        return np.array([*np.log(ratios), squeeze, self.vapour.p() / pressure - 1, (in_vapour - in_liquid).sum()])


def stiffness(phase: CoolProp.AbstractState) -> float:
    """Return dp/dρ at constant temperature, which is positive in any phase that can exist."""
    return phase.first_partial_deriv(CoolProp.iP, CoolProp.iDmass, CoolProp.iT)


def follow(solve: Callable[[float, Array], Array | None], path: Array, start: Array) -> Iterator[Array]:
    """Yield the state at each point of a path, each solved from the one before. They end where the line is lost."""
    at, state, slope = float(path[0]), start, np.zeros(len(start))
    yield start
    for goal in path[1:].tolist():
        step, halvings = goal - at, 0
        while at != goal:
            to = goal if abs(step) > 0.99 * abs(goal - at) else at + step
            guess = state + slope * (to - at)
            found = solve(to, guess.copy())
            if found is not None and np.abs(found - guess).max() < _LARGEST_SURPRISE:
                at, state, slope = to, found, (found - state) / (to - at)
                step *= 1.5
            elif halvings < _MOST_HALVINGS:
                step, halvings = (to - at) / 3, halvings + 1
            else:
                return
        yield state
