"""From a wet wall to a dry one.

A film dries gradually: from the onset of dryout, a growing share of the wall has the dry coefficient. The published
onsets are for small channels (Kim and Mudawar) or for refrigerants in larger horizontal tubes (Wojtan), and between
the two sizes both have a part. Water's burnout, and that of any fluid at a low quality, dries the wall at once. So does
a method that the user names for the dry wall, which takes over at the onset.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ebullio.arrays import GRAVITY, Array, Values
from ebullio.correlations.method import Method
from ebullio.correlations.registry import METHODS
from ebullio.correlations.saturated.dry_wall import dry_htc
from ebullio.correlations.saturated.pattern_models import wojtan_last_wet, wojtan_mist
from ebullio.physics.burnout import dryout, margin
from ebullio.physics.memo import steady
from ebullio.physics.state import Duct
from ebullio.physics.states.flow import Flow
from ebullio.wall.joins import geometric, smoothstep

ABRUPT = 0.001  # the range of quality in which a wall dries "at once"
_ABRUPT_IN_FLUX = 1.05  # and the same as a factor on the critical heat flux
SMALL_TO_LARGE = 5e-3, 8e-3  # m: the bores over which the estimates for small channels give way
_WATER_WITHOUT_FILM = 1.5e-3, 2e-3  # m: the same for water, whose own measurements begin at 2 mm
_LATEST_ONSET = 0.95  # so that every wall is dry by a quality of 1
_SHORTEST_DRYING = 0.02  # in quality; Wojtan's onset and completion can coincide
ABRUPT_TO_GRADUAL = 0.1, 0.3  # the quality of burnout, for other fluids than water
_WATER_GIVES_WAY = 0.3, 0.4  # the same, where a film correlation is better founded than water's scaled estimate
_INVERTED_TO_MIST = 0.1, 0.5  # the quality over which a vapour film around a liquid core ceases to matter
# Its wall warms with heat flux in all but a sliver by the critical point, and searching for more roots is slow.
_GROENEVELD = replace(METHODS["groeneveld"], rising=True)


class Dryness(NamedTuple):
    """How far the wall of each row has dried."""

    onset: Array  # the quality at which it begins to
    gradual: Array  # the share of the wall that a drying film has left
    abrupt: Array  # from 0 to 1 across a burnout

    def applied(self, wet: Array, dry: Array, start: Array) -> Array:
        """The coefficient of such a wall, whose film dries from `start`. Drying never cools it better."""
        dry = np.where(dry > wet, wet, dry)
        drying = np.where(self.gradual > 0, np.fmin(dry + (1 - self.gradual) * np.fmax(start - dry, 0.0), wet), wet)
        return geometric(drying, dry, self.abrupt)


def default_dry_method(duct: Duct) -> str:
    """The id of the method that gives the dry wall's coefficient, or the greater part of it, when none is named."""
    if duct.fluid.is_water:
        return "groeneveld"
    return "wojtan" if dryout.by_wojtan(duct)[0] else "dougall_rohsenow"


@steady
def wojtan_weight(flow: Flow) -> Array:
    """1 for refrigerants in large horizontal tubes, 0 in small ones and for other flows."""
    return dryout.suits_wojtan(flow) * _largeness(flow)


def _largeness(flow: Flow) -> Array:
    return smoothstep(np.log(flow.diameter), *np.log(SMALL_TO_LARGE))


@steady
def _film_weight(flow: Flow) -> Values:
    return 1 - smoothstep(flow.diameter, *_WATER_WITHOUT_FILM) if flow.fluid.is_water else 1.0


def heed_of_water(flow: Flow, burnt_at: Values) -> Values:
    """How far water's estimate of burnout counts for these rows, if it lies at this quality."""
    if flow.fluid.is_water:
        return 1.0
    has_no_better = _largeness(flow) - wojtan_weight(flow)
    return np.maximum(has_no_better, 1 - smoothstep(burnt_at, *_WATER_GIVES_WAY))


def local_burnout(flow: Flow) -> Array:
    """The quality of burnout by water's estimate from a row's own conditions; inf where no quality burns out."""
    quality = margin.water_line(flow).quality_at(flow.heat_flux)
    # The grid ends at −0.5, and a heat flux above its value there burns out any liquid.
    return np.where(quality >= 1, np.inf, np.where(quality <= -0.5, -np.inf, quality))


def rewetting_limit(flow: Flow) -> Array:
    """The temperature above which no liquid can touch a wall: Lienhard's T_c [0.905 + 0.095 (T_sat/T_c)^8]."""
    return flow.fluid.t_crit * (0.905 + 0.095 * (flow.t_sat / flow.fluid.t_crit) ** 8)


def first_onset(flow: Flow, burnt_at: Values) -> Array:
    """The one quality at which a named method takes over: the earlier of the film's onset and water's burnout."""
    small, large = _film_onsets(flow)
    film = 1 - _film_weight(flow) * (1 - small - wojtan_weight(flow) * (large - small))
    return np.fmin(film, 1 - heed_of_water(flow, burnt_at) * (1 - np.clip(burnt_at, -10.0, 1.0)))


def _film_onsets(flow: Flow) -> tuple[Array, Array]:
    small = np.clip(dryout.kim_mudawar(flow), 0.0, _LATEST_ONSET)
    return small, dryout.wojtan_inception(flow) if wojtan_weight(flow).any() else small


def at_once(quality: Array, onset: Values) -> Dryness:
    """Of a wall that is wet up to this onset, and dry just beyond."""
    onset = np.minimum(onset, 1 - ABRUPT) + np.zeros(len(quality))
    return Dryness(onset, np.zeros(len(quality)), np.clip((quality - onset) / ABRUPT, 0.0, 1.0))


def by_estimates(flow: Flow, quality: Array, told: float | None) -> Dryness:
    """Of a wall that dries as the published estimates say. `quality` is the rows' own, also below zero.

    Unless it is `told` the quality at which water's estimate burns it out, each row's own heat flux decides that.
    """
    burnt_at = local_burnout(flow) if told is None else told
    burnout, (small, large), weight = at_once(quality, burnt_at), _film_onsets(flow), wojtan_weight(flow)
    if told is None:
        excess = np.log(flow.heat_flux / margin.water_line(flow).heat_flux_at(quality)) / np.log(_ABRUPT_IN_FLUX)
        burnout = burnout._replace(abrupt=np.clip(excess, at_once(quality, 1.0).abrupt, 1.0))
    film = _spreading(quality, small)
    if weight.any():
        extent = np.maximum(dryout.wojtan_completion(flow) - large, _SHORTEST_DRYING)
        film += weight * (np.clip((quality - large) / extent, 0.0, 1.0) - film)
    heed, onset = heed_of_water(flow, burnt_at), first_onset(flow, burnt_at)
    if flow.fluid.is_water:
        return Dryness(np.fmin(onset, burnout.onset), _film_weight(flow) * film, burnout.abrupt)
    abruptness = 1 - smoothstep(burnt_at, *ABRUPT_TO_GRADUAL)
    scaled = heed * _spreading(quality, np.clip(burnout.onset, 0.0, None))
    return Dryness(onset, np.maximum(film, scaled), abruptness * burnout.abrupt)


def _spreading(quality: Array, onset: Array) -> Array:
    """Dry patches spread slowly at first, and cover the wall at a quality of 1, as in the consensus."""
    return np.clip((quality - onset) / (1 - onset), 0.0, 1.0) ** 2


def drying_from(flow: Flow, wet: Array) -> Array:
    """The h from which a drying film falls. Wojtan's line begins at his own wet wall's, if that is the higher."""
    if not (weight := wojtan_weight(flow)).any():
        return wet
    return wet + weight * np.fmax(wojtan_last_wet(flow) - wet, 0.0)


def dry_coefficient(flow: Flow, named: Method | None) -> Array:
    """Of a wall that only the vapour cools: by the named method, or else by the one that suits the flow."""
    if named:
        return (_GROENEVELD if named is METHODS["groeneveld"] else named).solve(flow)
    mist = _GROENEVELD.solve(flow) if flow.fluid.is_water else dry_htc(flow)
    if (weight := wojtan_weight(flow)).any():
        # At a low pressure Wojtan's formula grows without bound, and then fails.
        own = np.fmin(wojtan_mist(flow, np.maximum(flow.quality, dryout.wojtan_completion(flow))), mist)
        mist = geometric(mist, own, weight)
    inverted = 1 - smoothstep(flow.quality, *_INVERTED_TO_MIST)
    return geometric(mist, np.fmax(mist, _film_boiling(flow)), inverted)


def _film_boiling(flow: Flow) -> Array:
    """Bromley's h = 0.62 [k_v³ ρ_v Δρ g r/(μ_v ΔT L)]^(1/4), for a given heat flux, with saturated vapour.

    L is the bore, or Taylor's wavelength if that is shorter. It is an estimate, which leaves out the flow.
    """
    fluid, length = flow.fluid, np.minimum(flow.diameter, 2 * np.pi * flow.capillary_length)
    group = 0.62**4 * fluid.k_v**3 * fluid.rho_v * flow.delta_rho * GRAVITY * fluid.h_fg / (fluid.mu_v * length)
    return np.cbrt(group / flow.heat_flux)
