"""Finding a wrong unit by what no real fluid does. Under a bare header that is refused; under a unit, mentioned."""

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.fluids.pure import PureSaturation
from ebullio.fluids.saturation import PROPERTIES
from ebullio.fluids.user.sheet import Sheet

_LIKELY_UNITS = {
    "t": "degC",
    "k": "mW/m K",
    "mu": "mPa s",
    "cp": "kJ/kg K",
    "h": "kJ/kg",
    "rho": "g/cm3",
    "sigma": "mN/m",
}
_METALS_ABOVE = 1400.0  # K of critical temperature; mercury's is about 1750 K, and no oil's reaches 1200 K
_BEST_CONDUCTOR = 2.0  # W/(m K), metals apart: three times water
_GAS_CONSTANT = 8314.46  # J/(kmol K)


def bounds(sheet: Sheet) -> None:
    """Refuse a value that no real fluid has, and name its cell."""
    for name, kind in PROPERTIES.items():
        for row in np.flatnonzero((sheet[name] <= kind.low) | (sheet[name] >= kind.high)):
            value = f"{name} = {sheet[name][row]:g} {kind.unit}"
            cure = "Name the unit in its header" if name in sheet.bare else "Check the value and its unit"
            raise InputError(
                f"{sheet.places[row]}, column {sheet.headers[name]!r} has {value}, which no fluid's {kind.words} is. "
                f"{cure}."
            )


def transport(sheet: Sheet) -> None:
    """Check the viscosities, conductivities and Prandtl numbers against what boiling fluids have.

    Each limit is held against the row that is kindest to it, so a table may run from triple to critical point.
    """
    is_metal = sheet.constant("t_crit") > _METALS_ABOVE
    if not is_metal and (k_l := _least(sheet["k_l"])) > _BEST_CONDUCTOR:
        _doubt(sheet, ["k_l"], f"k_l is {k_l:.3g} W/(m K), which only a liquid metal reaches")
        is_metal = True
    # Even an oil is thin once it is hot enough to boil, except in a deep vacuum.
    leeway = 30 if _most(sheet["pressure"]) < 1e3 else 1
    if (mu_l := _least(sheet["mu_l"])) > 0.01 * leeway:
        _doubt(sheet, ["mu_l"], f"mu_l is {mu_l:.3g} Pa s, far thicker than a liquid at its boiling point")
    _prandtl(sheet, "l", "liquid", 1e-3 if is_metal else 0.3, 150 * leeway)
    _prandtl(sheet, "v", "vapour", 0.2, 20)


def thermal(sheet: Sheet) -> None:
    """Check the liquid's density and the latent heat against the critical point.

    The table must already obey the gas law, so that its pressures, temperatures and vapour densities are sound.
    """
    pressure, t_sat, p_crit, t_crit = sheet["pressure"], sheet["t_sat"], sheet["p_crit"], sheet["t_crit"]
    critical_density = p_crit * sheet["molar_mass"] / (0.27 * _GAS_CONSTANT * t_crit)
    if _most(sheet["rho_l"] / critical_density) < 0.7:
        _doubt(sheet, ["rho_l"], f"rho_l is {_most(sheet['rho_l']):.4g} kg/m3, less than at the critical point")
    # ln p is nearly straight in 1/T up to the critical point, and its slope gives the latent heat.
    slope = np.log(p_crit / pressure) / (1 / t_sat - 1 / t_crit) * pressure / t_sat**2
    implied = np.where(pressure < 0.9 * p_crit, slope * t_sat * (1 / sheet["rho_v"] - 1 / sheet["rho_l"]), np.nan)
    if _most(sheet["h_fg"] / implied) < 0.4:
        row = int(np.nanargmax(sheet["h_fg"] / implied))
        finding = f"h_fg is {sheet['h_fg'][row]:.4g} J/kg, where Clausius–Clapeyron gives about {implied[row]:.2g}"
        _doubt(sheet, ["h_fg"], finding)


def against_library(sheet: Sheet, known: PureSaturation) -> None:
    """Mention each property that is far from the library's. One over three times off counts as a wrong unit."""
    for name in (name for name in PROPERTIES if name in sheet.headers):
        ratios = sheet[name] / getattr(known, name)
        if not (factor := _least(_factor(ratios))) > 1.3:
            continue
        finding = f"{name} is {np.nanmedian(ratios):.3g} times what the library has for {known.name}"
        is_sure = known.substance.constants.source != "thermo" and not np.any(known.estimated(name))
        if factor > 3 and is_sure:
            _doubt(sheet, [name], finding)
        else:
            sheet.notices.append(f"{finding}; yours is used")


def _prandtl(sheet: Sheet, phase: str, words: str, lowest: float, highest: float) -> None:
    stated, mu, cp, k = (f"{symbol}_{phase}" for symbol in ("pr", "mu", "cp", "k"))
    found = sheet[mu] * sheet[cp] / sheet[k]
    finding = f"the {words}'s Prandtl number {mu} {cp}/{k} is {_least(found):.3g}"
    if _most(found) < lowest:
        _doubt(sheet, [k, mu, cp], f"{finding}, too low for such a fluid")
    elif _least(found) > highest and not _least(sheet["pressure"] / sheet["p_crit"]) > 0.8:  # there cp diverges
        _doubt(sheet, [mu], f"{finding}, too high for a boiling fluid")
    elif _least(_factor(found / sheet[stated])) > 1.5:
        _doubt(sheet, [k, mu, cp], f"{finding}, but {sheet.headers[stated]!r} says {_least(sheet[stated]):.3g}")


def _doubt(sheet: Sheet, suspects: list[str], finding: str) -> None:
    bare = [name for name in suspects if name in sheet.bare]
    if not bare:
        sheet.notices.append(f"check the units of {sheet.name}: {finding}")
        return
    header, unit = sheet.headers[bare[0]], _LIKELY_UNITS[bare[0].partition("_")[0]]
    headers = " or ".join(repr(sheet.headers[name]) for name in bare)
    raise InputError(
        f"column {headers} names no unit, so it is read as SI; but then {finding}. Name the unit in its header, "
        f'as in "{header} [{unit}]", or "{header} [{PROPERTIES[bare[0]].unit}]" if you do mean it.'
    )


def _factor(ratios: Array) -> Array:
    return np.maximum(ratios, 1 / ratios)


def _least(values: Array) -> float:
    """NaN if there are none, so that no limit is broken."""
    return float(np.fmin.reduce(values))


def _most(values: Array) -> float:
    return float(np.fmax.reduce(values))
