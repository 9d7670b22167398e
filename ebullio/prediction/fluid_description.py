"""A description of one fluid: its limits, its properties at a state, and a mixture's phase diagram."""

from collections.abc import Mapping
from typing import TypedDict

import numpy as np

from ebullio.arrays import Array, labels_in, numbers_in
from ebullio.conditions.inputs import checked
from ebullio.errors import InputError
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.mixtures.multicomponent import Multicomponent
from ebullio.fluids.mixtures.pairs import Mixture, MixtureSaturation
from ebullio.fluids.pure import PureFluid
from ebullio.fluids.saturation import FRACTIONS, PROPERTIES
from ebullio.notes import Notes
from ebullio.prediction.points import broadcast

ATMOSPHERE = 101325.0


class Diagram(TypedDict):
    """T–x–y at one pressure, in mole fractions of `first`. None where the liquid cannot boil as one phase."""

    first: str
    pressure: float
    x: list[float]
    y: list[float | None]
    t_bubble: list[float | None]
    glide: list[float | None]
    azeotrope: dict[str, float] | None


class FluidDescription(TypedDict, total=False):
    """What `ebullio fluids NAME` reports. Which keys it has depends on the kind of fluid."""

    name: str
    about: str
    family: str
    source: str
    molar_mass: float
    p_crit: float
    t_crit: float
    p_min: float
    p_max: float
    mass_fractions: dict[str, float]
    activity_model: str
    properties: dict[str, float | None]
    diagram: Diagram
    flags: list[str]


def describe_fluid(conditions: Mapping[str, float | str], exact: bool = False) -> FluidDescription:
    """A description of `conditions["fluid"]`, at 1 atm or within its range unless a pressure or t_sat is given."""
    notes = Notes(1)
    columns = checked(broadcast(conditions)[0], notes)
    if notes.failed[0]:
        raise InputError(notes.reason(0))
    fluid = Catalogue(exact=exact).find(str(conditions["fluid"]), labels_in(columns, "activity_model").names[0])
    pressure = ATMOSPHERE
    if isinstance(fluid, PureFluid):
        known = fluid.constants
        pressure = pressure if known.p_min <= pressure <= known.p_max else (known.p_min * known.p_max) ** 0.5
        found = FluidDescription(
            name=known.name,
            family=known.family.value,
            source=known.source,
            molar_mass=known.molar_mass,
            p_crit=known.p_crit,
            t_crit=known.t_crit,
            p_min=known.p_min,
            p_max=known.p_max,
        )
        found["about"] = (
            f"{known.family}, from {known.source}; {known.molar_mass:.5g} kg/kmol; "
            f"critical point {known.p_crit:.5g} Pa, "
            f"{known.t_crit:.2f} K; properties from {known.p_min:.4g} to {known.p_max:.4g} Pa"
        )
        if isinstance(fluid, Multicomponent):
            found["mass_fractions"] = {name: round(share, 4) for name, share in fluid.mass_fractions.items()}
            found["about"] = f"{fluid.description}; {found['about']}"
    else:
        assert isinstance(fluid, Mixture)
        model = fluid.equilibrium.activity.model
        found = {
            "name": "+".join(part.name for part in fluid.as_named),
            "activity_model": model,
            "about": fluid.description,
        }
    if not {"pressure", "t_sat"} & columns.keys():
        columns["pressure"] = np.array([pressure])

    with np.errstate(all="ignore"):
        if isinstance(fluid, PureFluid) or "t_sat" in columns or any(basis in columns for basis in FRACTIONS):
            state = fluid.saturate(columns, notes)
            if notes.failed[0]:
                raise InputError(notes.reason(0))
            state.check_properties(frozenset(PROPERTIES), notes)
            columns["pressure"] = state.pressure
            names = ["pressure", *PROPERTIES, "glide"] if state.is_blend else ["pressure", *PROPERTIES]
            values = {name: getattr(state, name) for name in names}
            found["properties"] = {name: _listed(array)[0] for name, array in values.items()}
        if isinstance(fluid, Mixture):
            found["diagram"] = _diagram(fluid, float(numbers_in(columns, "pressure")[0]))
    return found | {"flags": notes.texts()}


def _diagram(mixture: Mixture, pressure: float) -> Diagram:
    x, notes = np.linspace(0, 1, 101), Notes(101)
    state = mixture.saturate({"mole_fraction": x, "pressure": np.full(len(x), pressure)}, notes)
    if notes.failed.all():
        raise InputError(notes.reason(0))
    assert isinstance(state, MixtureSaturation)
    y, t_bubble, glide = (
        _listed(np.where(notes.failed, np.nan, values))
        for values in (mixture.reordered(state.y), state.t_sat, state.glide)
    )
    found = mixture.equilibrium.azeotrope(pressure)
    return {
        "first": mixture.as_named[0].name,
        "pressure": pressure,
        "x": x.tolist(),
        "y": y,
        "t_bubble": t_bubble,
        "glide": glide,
        "azeotrope": {"x": float(mixture.reordered(np.array(found[0]))), "temperature": found[1]} if found else None,
    }


def _listed(values: Array) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in values.tolist()]
