"""What thermo supplies: the properties and whole fluids that CoolProp lacks, and activity coefficients."""

import warnings
from functools import cache

import numpy as np
from scipy.constants import gas_constant
from thermo import NRTL, PR, Chemical, unifac
from thermo.activity import GibbsExcess
from thermo.utils import TDependentProperty

from ebullio.arrays import Array
from ebullio.fluids import mixing_rules
from ebullio.fluids.families import Family
from ebullio.fluids.table import Constants

_MODELS = {
    "mu_l": "ViscosityLiquid",
    "mu_v": "ViscosityGas",
    "k_l": "ThermalConductivityLiquid",
    "k_v": "ThermalConductivityGas",
    "sigma": "SurfaceTension",
}
FILLS = tuple(_MODELS)
# thermo's vapour properties are those of the dilute gas, and its liquid fits end short of the critical point.
_HIGHEST_REDUCED_PRESSURE = 0.8
_LOWEST_PRESSURE = 100.0
_COLD_ROOM = 260.0  # K; a liquid as heavy as glycol is far below the lowest pressure at everyday temperatures
_ROOM = 298.15
_WATER_MOLAR_MASS = 18.015
# thermo's first choice is 30 to 50 % from every table that it has of these.
_OVERRULED = {("7782-50-5", "ThermalConductivityGas"), ("74-87-3", "ThermalConductivityLiquid")}  # chlorine, R40
# Correlations that hold along the whole saturation line. They check a fit that is used beyond its own range.
_GUIDES = {
    "HeatCapacityLiquid": "ROWLINSON_POLING",
    "SurfaceTension": "VDI_PPDS",
    "ThermalConductivityLiquid": "VDI_PPDS",
    "ThermalConductivityGas": "VDI_PPDS",
    "ViscosityGas": "VDI_PPDS",
}
_LEEWAY = 1.1
_GUIDE_AGREES_WITHIN = 1.5  # at the end of the fit's range; further off, it is no guide
# Two neighbouring OH groups attract water more than two apart, so UNIFAC has a group for them: DOH (62). thermo
# uses it only for ethylene glycol. By CAS number; 1 is CH3.
_DIOL_GROUPS = {"57-55-6": {62: 1, 1: 1}}  # propylene glycol


@cache
def chemical(cas: str) -> "Chemical | None":
    """Return thermo's record of a substance, or None where it has none."""
    try:
        substance = Chemical(cas) if cas else None
    except ValueError:
        return None
    if substance is not None:
        for model in (model for number, model in _OVERRULED if number == cas):
            getattr(substance, model).method = "VDI_PPDS"
        # Dadgostar and Shaw's estimate is for hydrocarbons: it gives a halocarbon half its heat capacity.
        if substance.HeatCapacityLiquid.method == "DADGOSTAR_SHAW":
            substance.HeatCapacityLiquid.method = "ROWLINSON_POLING"
    return substance


def estimate(cas: str, name: str, temperatures: Array) -> Array:
    """Return one of the properties in FILLS at these temperatures; NaN where thermo has none."""
    substance = chemical(cas)
    if substance is None:
        return np.full(len(temperatures), np.nan)
    return _along(getattr(substance, _MODELS[name]), temperatures)


def constants(name: str, cas: str, family: Family) -> Constants:
    """Return the constants of a fluid that comes wholly from thermo, with the range in which it is trusted."""
    substance = _known_chemical(cas)
    p_triple = substance.VaporPressure(substance.Tt or substance.Tm)
    p_lowest = min(_LOWEST_PRESSURE, substance.VaporPressure(_COLD_ROOM))
    return Constants(
        name=name,
        family=family,
        source="thermo",
        molar_mass=substance.MW,
        p_crit=substance.Pc,
        t_crit=substance.Tc,
        p_min=max(p_triple, p_lowest),
        p_max=substance.Pc * _HIGHEST_REDUCED_PRESSURE,
        lower_limit="the triple point" if p_triple > p_lowest else "the property range",
        cas=cas,
    )


def sample(cas: str, pressures: Array) -> dict[str, Array]:
    """Return the saturation properties at these pressures. The vapour's density is Peng and Robinson's."""
    substance = _known_chemical(cas)
    line = np.linspace(0.3 * substance.Tc, substance.Tc, 4000)
    t_sat = 1 / np.interp(np.log(pressures), np.log(saturation_pressures(cas, line)), 1 / line)
    kilograms = substance.MW / 1e3
    vapours = [
        PR(Tc=substance.Tc, Pc=substance.Pc, omega=substance.omega, T=float(t), P=float(p))
        for t, p in zip(t_sat, pressures, strict=True)
    ]
    v_vapour = np.array([getattr(vapour, "V_g", np.nan) for vapour in vapours])
    cp_departure = np.array([getattr(vapour, "Cp_dep_g", np.nan) for vapour in vapours])
    return {
        **{name: estimate(cas, name, t_sat) for name in ("mu_v", "k_v", "sigma")},
        **liquid(cas, t_sat),
        "t_sat": t_sat,
        "rho_v": kilograms / v_vapour,
        "cp_v": (_along(substance.HeatCapacityGas, t_sat) + cp_departure) / kilograms,
        "h_fg": _along(substance.EnthalpyVaporization, t_sat) / kilograms,
        "glide": np.zeros(len(pressures)),
    }


def liquid(cas: str, temperatures: Array) -> dict[str, Array]:
    """Return the liquid's mu_l, k_l, rho_l and cp_l at these temperatures, which may lie below its freezing point."""
    substance = _known_chemical(cas)
    kilograms, capacity = substance.MW / 1e3, substance.HeatCapacityLiquid
    return {name: estimate(cas, name, temperatures) for name in ("mu_l", "k_l")} | {
        "rho_l": kilograms / _along(substance.VolumeLiquid, temperatures),
        "cp_l": _along(capacity, temperatures) * _measured_over_estimated(capacity) / kilograms,
    }


def crystallisation_point(cas: str, mass_fractions: Array) -> Array:
    """Return the temperature at which the substance freezes out of an ideal solution in water."""
    substance = _known_chemical(cas)
    moles = mixing_rules.reweighted(mass_fractions, _WATER_MOLAR_MASS, substance.MW)
    with np.errstate(divide="ignore"):
        return 1 / (1 / substance.Tm - gas_constant * np.log(moles) / substance.Hfusm)


def saturation_pressures(cas: str, temperatures: Array) -> Array:
    """Return the vapour pressure at each temperature."""
    return _along(_known_chemical(cas).VaporPressure, temperatures)


def _known_chemical(cas: str) -> Chemical:
    substance = chemical(cas)
    assert substance is not None, cas
    return substance


def _measured_over_estimated(capacity: TDependentProperty) -> float:
    """thermo ranks a heat capacity measured at 25 °C below any estimate. Here it sets the estimate's level."""
    measured = [method for method in ("CRCSTD", "POLING_CONST") if method in capacity.all_methods]
    if capacity.method != "ROWLINSON_POLING" or not measured:
        return 1.0
    return capacity.calculate(_ROOM, measured[0]) / capacity.calculate(_ROOM, capacity.method)


def _along(model: TDependentProperty, temperatures: Array) -> Array:
    """Beyond the range of its fit, a property is held near the course of a correlation that goes on."""
    values, guide = _extrapolated(model, temperatures), _GUIDES.get(type(model).__name__)
    if guide not in model.all_methods or guide == model.method:
        return values
    (low, high), (first, last) = model.T_limits[model.method], model.T_limits[guide]
    for edge, beyond in ((low, temperatures < low), (high, temperatures > high)):
        rows = beyond & (temperatures > first) & (temperatures < last)
        if rows.any() and first < edge < last:
            level = model.calculate(edge, model.method) / model.calculate(edge, guide)
            if 1 / _GUIDE_AGREES_WITHIN < level < _GUIDE_AGREES_WITHIN:
                course = level * np.array([model.calculate(t, guide) for t in temperatures[rows].tolist()])
                values[rows] = np.clip(values[rows], course / _LEEWAY, course * _LEEWAY)
    return values


def _extrapolated(model: TDependentProperty, temperatures: Array) -> Array:
    values = (model.T_dependent_property(float(t)) if np.isfinite(t) else None for t in temperatures)
    return np.array([value if isinstance(value, float) else np.nan for value in values])


def ln_activity_coefficients(
    model: str, numbers: tuple[str, str], temperatures: Array, fractions: Array
) -> Array | None:
    """Return ln γ of two substances by "unifac" or "nrtl", or None if the model has no parameters for them.

    The axes are the temperature, the first substance's mole fraction and the substance. `numbers` are CAS numbers.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # thermo leaves its data files open
        solution = _unifac(numbers) if model == "unifac" else _nrtl(numbers)
    if solution is None:
        return None
    return np.log(
        [[solution.to_T_xs(t, [x, 1 - x]).gammas() for x in fractions.tolist()] for t in temperatures.tolist()]
    )


def _unifac(numbers: tuple[str, str]) -> GibbsExcess | None:
    groups: list[dict[int, int]] = [
        _DIOL_GROUPS.get(cas) or getattr(chemical(cas), "UNIFAC_Dortmund_groups", {}) for cas in numbers
    ]
    if not all(groups):
        return None
    # thermo takes a missing interaction parameter as zero, which would pass for a real prediction.
    mains = {unifac.DOUFSG[group].main_group_id for molecule in groups for group in molecule}
    if any(b not in unifac.DOUFIP2016.get(a, {}) for a in mains for b in mains - {a}):
        return None
    return unifac.UNIFAC.from_subgroups(
        300.0, [0.5, 0.5], groups, subgroups=unifac.DOUFSG, interaction_data=unifac.DOUFIP2016, version=1
    )


def _nrtl(numbers: tuple[str, str]) -> GibbsExcess | None:
    from thermo.interaction_parameters import IPDB  # reads its whole database

    pair, source = list(numbers), "ChemSep NRTL"
    if not IPDB.has_ip_specific(source, pair, "bij"):
        return None
    tau, alpha = (IPDB.get_ip_asymmetric_matrix(source, pair, name) for name in ("bij", "alphaij"))
    return NRTL(T=300.0, xs=[0.5, 0.5], tau_bs=tau, alpha_cs=alpha)
