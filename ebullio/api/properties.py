"""Fluid properties and phase equilibrium from Python."""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from ebullio.api.outcome import raise_failures, shaped, warn_flags
from ebullio.arrays import Columns, Values, labels_in, length
from ebullio.conditions.inputs import checked
from ebullio.errors import InputError
from ebullio.flag_list import ESTIMATES
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.fluids.saturation import PROPERTIES, Saturation
from ebullio.notes import Notes
from ebullio.prediction.points import Condition, Layout, unmasked_points


class SaturationState:
    """Properties at saturation, in SI (molar mass in kg/kmol), as floats or arrays.

    Reading one that is only estimated gives a warning; reading one that is missing raises.
    """

    pressure: Values
    t_sat: Values
    glide: Values
    rho_l: Values
    rho_v: Values
    mu_l: Values
    mu_v: Values
    k_l: Values
    k_v: Values
    cp_l: Values
    cp_v: Values
    h_fg: Values
    sigma: Values
    molar_mass: Values
    p_crit: Values
    t_crit: Values

    def __init__(self, fluid: Saturation, layout: Layout) -> None:
        self.name, self._fluid, self._layout = fluid.name, fluid, layout

    def __getattr__(self, name: str) -> Values:
        if name not in SaturationState.__annotations__:
            raise AttributeError(name)
        if name in PROPERTIES:
            notes = self._notes(name)
            raise_failures(notes, slice(0, None), self._layout)
            warn_flags(self.name, [raised for raised in notes.flags if raised.flag in ESTIMATES])
        return shaped(getattr(self._fluid, name) + np.zeros(len(self._fluid.pressure)), self._layout)

    @property
    def flags(self) -> list[str]:
        """The words of the flags on any of the properties."""
        return self._notes(*PROPERTIES).texts()

    def __repr__(self) -> str:
        t_sat = shaped(self._fluid.t_sat, self._layout)
        return f"SaturationState({self.name}, pressure={self.pressure}, t_sat={t_sat})"

    def _notes(self, *names: str) -> Notes:
        notes = Notes(len(self._fluid.pressure))
        with np.errstate(all="ignore"):
            self._fluid.check_properties(frozenset(names), notes)
        return notes


@dataclass(frozen=True)
class BubblePoint:
    """Fractions are by mole, of the component named first."""

    temperature: Values
    vapour_fraction: Values
    glide: Values
    dew_temperature: Values
    liquid_fraction: Values
    pressure: Values
    activity_model: str


def saturation(
    fluid: str, pressure: Condition = None, t_sat: Condition = None, *, exact: bool = False, **composition: Condition
) -> SaturationState:
    """A fluid's properties at saturation.

    Args:
        fluid: The name of a pure fluid or a refrigerant blend, or two pure fluids joined by +.
        pressure: In Pa; a number, an array, or text with a unit.
        t_sat: In K, in place of the pressure. For a blend or a mixture it is the bubble point.
        exact: Ask CoolProp at every pressure, in place of its table. Slow.
        **composition: A mixture's `mole_fraction`, `mass_fraction` or `volume_fraction` of its first fluid.

    Returns:
        An object with `pressure`, `t_sat`, `glide`, `rho_l`, `rho_v`, `mu_l`, `mu_v`, `k_l`, `k_v`, `cp_l`, `cp_v`,
        `h_fg`, `sigma`, `p_crit` and `t_crit` in SI, and `molar_mass` in kg/kmol.

    Example:
        >>> round(ebullio.saturation("water", pressure="1 atm").t_sat, 2)
        373.12
    """
    columns, layout = unmasked_points({"pressure": pressure, "t_sat": t_sat, **composition})
    state, notes = saturate(fluid, columns, layout, exact)
    warn_flags(state.name, notes.flags)
    return SaturationState(state, layout)


def bubble_point(
    fluid: str, pressure: Condition = None, t_sat: Condition = None, **composition: Condition
) -> BubblePoint:
    """Where a binary liquid begins to boil.

    Args:
        fluid: Two names joined by +.
        pressure: In Pa; a number, an array, or text with a unit.
        t_sat: The bubble point in K, in place of the pressure.
        **composition: The first fluid's `mole_fraction`, `mass_fraction` or `volume_fraction`; and
            `activity_model`, which may be "coolprop", "unifac", "nrtl" or "ideal".

    Returns:
        An object with `temperature`, `dew_temperature` and `glide` in K, `pressure` in Pa, and the mole fractions
        `liquid_fraction` and `vapour_fraction`.

    Example:
        >>> round(ebullio.bubble_point("ethanol+water", pressure=101325, mole_fraction=0.3).temperature, 1)
        354.8
    """
    columns, layout = unmasked_points({"pressure": pressure, "t_sat": t_sat, **composition})
    state, notes = saturate(fluid, columns, layout)
    if not isinstance(state, MixtureSaturation):
        if state.is_blend:
            raise InputError(
                f"{state.name} is a blend of fixed composition: saturation() gives its bubble point as t_sat, "
                "and its dew point as t_sat + glide"
            )
        raise InputError(f"{fluid} is one fluid: use saturation(), or name two, as in ethanol+water")
    warn_flags(state.name, notes.flags)
    named = state.mixture.reordered
    values = state.t_sat, named(state.y), state.glide, state.t_sat + state.glide, named(state.x), state.pressure
    temperature, vapour, glide, dew, liquid, at = (shaped(np.array(array), layout) for array in values)
    return BubblePoint(temperature, vapour, glide, dew, liquid, at, state.mixture.equilibrium.activity.model)


def saturate(fluid: str, columns: Columns, layout: Layout, exact: bool = False) -> tuple[Saturation, Notes]:
    """The fluid's saturated states at these points, with their notes. An impossible point raises."""
    if not {"pressure", "t_sat"} & columns.keys():
        raise InputError("give a pressure or a t_sat")
    notes = Notes(length(columns))
    with np.errstate(all="ignore"):
        # Properties are worked out when they are read, and by then the caller may have changed its arrays.
        sound = checked(deepcopy(columns), notes)
        model = labels_in(sound, "activity_model").names[0]
        state = Catalogue(exact=exact).find(fluid, model).saturate(sound, notes)
    raise_failures(notes, slice(0, None), layout)
    return state, notes
