"""The drying curve: how much of the wall is dry, and how well a dry wall is cooled.

A film dries gradually: from the onset of dryout, a growing share of the wall is dry. Burnout dries the whole wall at
once. That is the case for water, and for any fluid at a low quality. The consensus and the wall model both use this.
"""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import GRAVITY, Array, Values
from ebullio.interpolation import geometric, smoothstep
from ebullio.physics.burnout import dryout, margin
from ebullio.physics.groups import FlowGroups
from ebullio.physics.single_phase import LAMINAR_NUSSELT, dittus_boelter
from ebullio.physics.state import Duct, State
from ebullio.rowwise import any_row, greater, lesser

ABRUPT = 0.001  # the range of quality in which a wall dries "at once"
ABRUPT_TO_GRADUAL = 0.1, 0.3  # the quality of burnout, for other fluids than water
GROENEVELD_CONSTANT = 3.27e-3
LOWEST_Y = 0.1  # in Groeneveld's formula, where Y would become negative at a low pressure
_ABRUPT_IN_FLUX = 1.05  # as ABRUPT, but a factor on the critical heat flux
_LATEST_ONSET = 0.95  # so that every wall is dry by a quality of 1
_SHORTEST_DRYING = 0.02  # in quality; Wojtan's onset and completion can coincide
_INVERTED_TO_MIST = 0.1, 0.5  # the quality over which a vapour film around a liquid core ceases to matter


class Dryness(NamedTuple):
    """How far the wall of each row has dried."""

    onset: Array  # the quality at which it begins to dry
    gradual: Array  # the share of the wall that a drying film has left
    abrupt: Array  # from 0 to 1 across a burnout

    @property
    def share(self) -> Array:
        """The share of the wall that is dry, for either cause."""
        return 1 - (1 - self.gradual) * (1 - self.abrupt)


def at_once(quality: Array, onset: Values) -> Dryness:
    """The dryness of a wall that is wet up to this onset, and dry just beyond it."""
    none = 0.0 * quality
    onset = lesser(onset + none, 1 - ABRUPT)
    return Dryness(onset, none, _share((quality - onset) / ABRUPT))


def beyond_critical(quality: Array, heat_flux: Array, critical: Array) -> Array:
    """From 0 to 1 as the heat flux passes its critical value, or as the last liquid evaporates."""
    excess = np.log(heat_flux / critical) / np.log(_ABRUPT_IN_FLUX)
    return greater(_share(excess), at_once(quality, 1.0).abrupt)


def first_onset(flow: FlowGroups, burnout_quality: Values) -> Array:
    """The quality at which the wall begins to dry: the earlier of the film's onset and the burnout."""
    return np.fmin(_film_onset(flow), burnout_quality)


def by_local_conditions(flow: FlowGroups, quality: Array, burnout_quality: Array) -> Dryness:
    """The dryness of rows that are each judged by their own heat flux. `quality` is theirs, also below zero."""
    burnout = at_once(quality, burnout_quality)
    if any_row(burnout_quality < np.inf):
        critical = margin.water_line(flow).heat_flux_at(margin.quality_on_water_line(flow, quality))
        burnout = burnout._replace(abrupt=beyond_critical(quality, flow.heat_flux, critical))
    return with_film(flow, quality, burnout)


def with_film(flow: FlowGroups, quality: Array, burnout: Dryness) -> Dryness:
    """The dryness of a wall that has this burnout, and whose film may also dry."""
    onset = _film_onset(flow)
    # Where the onset is held back for lack of a film, the wall then dries faster, until it meets the published curve.
    published = lesser(greater(dryout.joined_onset(flow), 0.0), _LATEST_ONSET)
    held_back = lesser(onset, _LATEST_ONSET)
    film = lesser(_spreading(quality, published), _share((quality - held_back) / (1 - held_back)))
    if any_row((weight := dryout.wojtan_weight(flow)) > 0):
        extent = greater(dryout.wojtan_completion(flow) - onset, _SHORTEST_DRYING)
        film = film + weight * (_share((quality - onset) / extent) - film)
    first = np.fmin(onset, burnout.onset)
    if flow.fluid.is_water:
        return Dryness(first, dryout.film_weight(flow) * film, burnout.abrupt)
    abruptness = 1 - smoothstep(burnout.onset, *ABRUPT_TO_GRADUAL)
    gradual = greater(film, _spreading(quality, greater(burnout.onset, 0.0)))
    return Dryness(first, gradual, abruptness * burnout.abrupt)


def _film_onset(flow: FlowGroups) -> Array:
    return lesser(dryout.film_onset(flow), 1 - (1 - _LATEST_ONSET) * dryout.film_weight(flow))


def _spreading(quality: Array, onset: Array) -> Array:
    """Dry patches spread slowly at first, and cover the wall at a quality of 1."""
    return _share((quality - onset) / (1 - onset)) ** 2


def _share(values: Array) -> Array:
    return lesser(greater(values, 0.0), 1.0)


def dry_htc_in_duct(duct: Duct, quality: Values) -> Array:
    """An estimate for a dry wall: Dougall and Rohsenow's h, but no less than laminar vapour or film boiling gives.

    Their h is too high for water. There Groeneveld's is used if it is lower, with Pr = 1 for the vapour at the wall.
    """
    reynolds = duct.homogeneous_reynolds(quality)
    nusselt = dittus_boelter(reynolds, duct.pr_v)
    if duct.fluid.is_water:
        y = greater(duct.miropolskii_y(quality), LOWEST_Y)
        nusselt = lesser(nusselt, GROENEVELD_CONSTANT * reynolds**0.901 * y**-1.5)
    return with_film_boiling(duct, quality, greater(nusselt, LAMINAR_NUSSELT) * duct.fluid.k_v / duct.diameter)


def with_film_boiling(duct: Duct, quality: Values, mist: Array) -> Array:
    """This coefficient of mist flow, raised at a low quality to that of film boiling."""
    inverted = 1 - smoothstep(quality, *_INVERTED_TO_MIST)
    return geometric(mist, np.fmax(mist, film_boiling_htc(duct, duct.diameter)), inverted)


def film_boiling_htc(state: State, diameter: Array) -> Array:
    """Bromley's h = 0.62 [k_v³ ρ_v Δρ g r/(μ_v ΔT L)]^(1/4), for a given heat flux, with saturated vapour.

    L is the diameter, or Taylor's wavelength if that is shorter. It is an estimate, which leaves out the flow.
    """
    fluid = state.fluid
    length = np.fmin(diameter, 2 * np.pi * state.capillary_length)
    group = 0.62**4 * fluid.k_v**3 * fluid.rho_v * state.delta_rho * GRAVITY * fluid.h_fg / (fluid.mu_v * length)
    return np.cbrt(group / state.heat_flux)
