"""Filling in what a table leaves out: from its other columns, and for a known fluid from the library."""

import numpy as np

from ebullio.errors import InputError
from ebullio.fluids.families import Family
from ebullio.fluids.pure import PureFluid
from ebullio.fluids.saturation import PROPERTIES
from ebullio.fluids.user import cross_checks
from ebullio.fluids.user.custom_fluid import REQUIRED, CustomFluid, Supplement
from ebullio.fluids.user.sheet import CONSTANTS, LackingError, Sheet, at_rows_of, identified

_KEPT = ("pressure", *PROPERTIES, *CONSTANTS, "glide")
# A colder liquid takes the first row's properties, down to this share of its temperature: 56 K below water's 373 K.
_COLDEST = 0.85


def completed(sheet: Sheet) -> CustomFluid:
    """Return the fluid that a sheet describes, whole and checked. What was assumed is added to its `notices`."""
    sheet.used |= sheet.values.keys() & _KEPT
    with np.errstate(all="ignore"):
        library = identified(sheet)
        _settle_constants(sheet, library)
        _leave_out_rows(sheet)
        _from_moles(sheet)
        _derive_thermal(sheet)
        cross_checks.bounds(sheet)
        cross_checks.transport(sheet)
        _derive_from_prandtl(sheet)
        borrowed = _borrow(sheet, library) if library else []
        _require(sheet)
        columns = {name: values for name, values in sheet.values.items() if name in _KEPT}
        family = Family(sheet.family) if sheet.family else (library.family if library else Family.OTHER)
        fluid = CustomFluid(sheet.name, columns, family, _supplement(sheet, library, borrowed))
        cross_checks.thermal(sheet)
        if library:
            cross_checks.against_library(sheet, at_rows_of(sheet, library))
    return fluid


def _settle_constants(sheet: Sheet, library: PureFluid | None) -> None:
    if sheet.has("molar_mass"):  # no molecule weighs less than 1 kg/kmol, so such a figure is in kg/mol
        sheet.values["molar_mass"] = np.where(sheet["molar_mass"] < 1, 1e3, 1) * sheet["molar_mass"]
    critical = np.isclose(sheet["rho_l"], sheet["rho_v"], rtol=1e-3)
    if library and (absent := [name for name in CONSTANTS if not sheet.has(name)]):
        sheet.values |= {name: np.full(len(sheet.places), getattr(library.constants, name)) for name in absent}
        sheet.notices.append(f"read as a table of {library.name}, with {', '.join(absent)} from the library")
    elif critical.any():
        sheet.derive("p_crit", np.where(critical, sheet["pressure"], np.nan), "pressure")
        sheet.derive("t_crit", np.where(critical, sheet["t_sat"], np.nan), "t_sat")


def _leave_out_rows(sheet: Sheet) -> None:
    """An export ends at the critical point, where nothing boils, and may repeat a row."""
    p_r, t_r = sheet["pressure"] / sheet.constant("p_crit"), sheet["t_sat"] / sheet.constant("t_crit")
    one_phase = (p_r >= 1) | (t_r >= 1) | (sheet["rho_l"] <= 1.05 * sheet["rho_v"]) | (sheet["sigma"] <= 0)
    if sheet.has("rho_l"):
        one_phase |= np.isnan(sheet["rho_l"])
    critical = (np.abs(p_r - 1) < 0.03) & (np.abs(t_r - 1) < 0.005) & one_phase
    table = np.nan_to_num(np.column_stack([np.zeros(len(critical)), *sheet.values.values()]))
    repeated = ~np.isin(np.arange(len(table)), np.unique(table, axis=0, return_index=True)[1])
    if critical.all():
        raise InputError(f"the property table of {sheet.name} has no row below the critical point")
    for rows, why in ((critical, "at the critical point"), (repeated & ~critical, "a repeat")):
        if rows.any():
            sheet.notices.append(f"left out {', '.join(np.array(sheet.places)[rows])}: {why}")
    sheet.keep(~critical & ~repeated)


def _from_moles(sheet: Sheet) -> None:
    if sheet.molar and not sheet.has("molar_mass"):
        raise _lacking(sheet, [name for name in CONSTANTS if not sheet.has(name)])
    for name in sheet.molar & sheet.values.keys():
        sheet.values[name] = sheet[name] * sheet.constant("molar_mass") ** (1 if name.startswith("rho") else -1)


def _derive_thermal(sheet: Sheet) -> None:
    sheet.derive("h_fg", sheet["h_v"] - sheet["h_l"], "h_v", "h_l")
    for phase in "lv":
        sheet.derive(f"rho_{phase}", 1 / sheet[f"v_{phase}"], f"v_{phase}")
        sheet.derive(f"mu_{phase}", sheet[f"nu_{phase}"] * sheet[f"rho_{phase}"], f"nu_{phase}", f"rho_{phase}")
    sheet.derive("glide", np.maximum(sheet["t_dew"] - sheet["t_sat"], 0), "t_dew", "t_sat")
    # A blend's dew line lies beside its bubble line, and has the slope that Clausius and Clapeyron give.
    per_ln_p = sheet["p_dew"] * sheet["t_sat"] * (1 / sheet["rho_v"] - 1 / sheet["rho_l"]) / sheet["h_fg"]
    glide = np.maximum(per_ln_p * np.log(sheet["pressure"] / sheet["p_dew"]), 0)
    sheet.derive("glide", glide, "p_dew", "pressure", "t_sat", "rho_v", "rho_l", "h_fg")


def _derive_from_prandtl(sheet: Sheet) -> None:
    for phase in "lv":
        pr, mu, cp, k = (f"{symbol}_{phase}" for symbol in ("pr", "mu", "cp", "k"))
        sheet.derive(k, sheet[mu] * sheet[cp] / sheet[pr], mu, cp, pr)
        sheet.derive(mu, sheet[pr] * sheet[k] / sheet[cp], k, cp, pr)
        sheet.derive(cp, sheet[pr] * sheet[k] / sheet[mu], k, mu, pr)


def _borrow(sheet: Sheet, library: PureFluid) -> list[str]:
    """The names of the properties taken. A table with none of its own is no property table."""
    if not (sheet.has("pressure") or sheet.has("t_sat")) or not (sheet.values.keys() & PROPERTIES.keys()) - {"t_sat"}:
        return []
    known = at_rows_of(sheet, library)
    names = [name for name in ("pressure", *PROPERTIES) if not sheet.has(name)]
    if known.is_blend and not sheet.has("glide"):
        names.append("glide")
    taken = {name: getattr(known, name) for name in names if np.isfinite(getattr(known, name)).any()}
    sheet.values |= taken
    if "pressure" in taken:
        sheet.notices.append(f"it has no pressure, so that of {library.name} at each t_sat is used")
    return list(taken)


def _require(sheet: Sheet) -> None:
    if absent := [name for name in REQUIRED if not sheet.has(name)]:
        raise _lacking(sheet, absent)


def _lacking(sheet: Sheet, names: list[str]) -> LackingError:
    message = f"the property table of {sheet.name} lacks {', '.join(names)}."
    examples = {"p_crit": "p_crit [MPa]", "t_crit": "t_crit [K]", "molar_mass": "molar_mass [g/mol]"}
    if headers := [repr(examples[name]) for name in names if name in examples]:
        message += (
            " If `ebullio fluids` lists the fluid, name the file after it, as in R245fa.txt, or give its name in a "
            f"column 'fluid'. Else add {' and '.join(headers)} to the header, with a value in the first row."
        )
    return LackingError(message, names)


def _supplement(sheet: Sheet, library: PureFluid | None, borrowed: list[str]) -> Supplement:
    coldest = _COLDEST * float(np.fmin.reduce(sheet["t_sat"]))
    return {
        "library_name": library.name if library else "",
        "cas": library.constants.cas if library else "",
        "borrowed": borrowed,
        "family_is_known": bool(sheet.family or library),
        "t_coldest": max(coldest, library.table.t_min) if library else coldest,
    }
