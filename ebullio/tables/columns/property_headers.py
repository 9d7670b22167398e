"""The columns of a table of a fluid's properties, as data sheets, REFPROP and the NIST WebBook head them."""

import re
import unicodedata
from collections.abc import Mapping

from ebullio.fluids.saturation import PROPERTIES
from ebullio.tables.columns.headers import HeaderReader, Reading, name_key, split_unit
from ebullio.tables.columns.quantities import COLUMNS, Quantity, Vocabulary
from ebullio.tables.units.conversion import UnitError, conversion


def _property_aliases(name: str, words: str) -> str:
    symbol, _, phase = name.partition("_")
    others = {"l": ("f", "liq", "liquid"), "v": ("g", "vap", "vapour", "vapor")}.get(phase, ())
    return " ".join(
        [
            words.replace(" ", ""),
            words.replace(" ", "").replace("vapour", "vapor"),
            *(symbol + other for other in others),
        ]
    )


def _property(name: str, unit: str, words: str) -> Quantity:
    return Quantity(unit, words, _property_aliases(name, words))


PROPERTY_COLUMNS: Vocabulary = {
    **{name: _property(name, kind.unit, kind.words) for name, kind in PROPERTIES.items()},
    "fluid": COLUMNS["fluid"],
    "pressure": COLUMNS["pressure"],
    "t_sat": Quantity("K", "saturation temperature", "t temp temperature saturationtemperature boilingpoint"),
    "h_fg": Quantity("J/kg", "latent heat", "hlv latentheat"),
    "p_crit": Quantity("Pa", "critical pressure", "pc criticalpressure"),
    "t_crit": Quantity("K", "critical temperature", "tc criticaltemperature"),
    "molar_mass": Quantity("kg/kmol", "molar mass", "m mw molecularweight"),
    "family": Quantity(None, "halocarbon, hydrocarbon, alcohol, water, cryogen or other"),
    # These stand in for a property that is not given itself.
    "h_l": _property("h_l", "J/kg", "liquid enthalpy"),
    "h_v": _property("h_v", "J/kg", "vapour enthalpy"),
    "v_l": _property("v_l", "m3/kg", "liquid volume"),
    "v_v": _property("v_v", "m3/kg", "vapour volume"),
    "nu_l": _property("nu_l", "m2/s", "liquid kinematic viscosity"),
    "nu_v": _property("nu_v", "m2/s", "vapour kinematic viscosity"),
    "pr_l": _property("pr_l", "", "liquid Prandtl number"),
    "pr_v": _property("pr_v", "", "vapour Prandtl number"),
    "t_dew": Quantity("K", "dew temperature of a blend", "dewtemperature dewpoint"),
    "p_dew": Quantity("Pa", "dew pressure of a blend", "dewpressure"),
}
_PHASES = {"l": r"l|f|liq|liquid", "v": r"v|g|vap|vapou?r|gas"}
_OF_A_PHASE = {
    "rho": r"dens(ity)?|rho",
    "mu": r"(dyn(amic)?)?visc(osity)?|mu",
    "k": r"(therm(al)?)?cond(uctivity)?|k",
    "cp": r"cp|(specific)?heatcapacity|specificheat(cp)?",
    "h": r"(specific)?enthalpy",
    "v": r"(specific)?volume",
    "nu": r"kin(ematic)?visc(osity)?",
    "pr": r"pr|prandtl(number|no)?",
}
_OF_BOTH_PHASES = {
    "sigma": r"surf(ace)?tension",
    "h_fg": r"(latent)?(heat|enthalpy)of(e?vap(ou?r)?)(i[sz]ation|ation)?|hfg",
}
_OF_A_BLEND = {"pressure": ("pressure", "p_dew"), "temperature": ("t_sat", "t_dew")}
_MOLE = r"(?<![a-z])(k|kg-?|lbm?-?|g-?)?mole?\b"
_OTHER_UNITS = {
    r"\b(l|dm3|dm\^3)\b": "liter",
    r"\bdyne?s?/cm\b": "mN/m",
    r"^lb/(?=in$|ft$)": "lbf/",
    r"\bcst\b": "mm2/s",
    r"^μp(oise)?$": "micropoise",
}


class PropertyHeaders(HeaderReader):
    """A reader for a table of properties, which also takes a phase in words or beside the unit, and molar units."""

    def __init__(self, mapping: Mapping[str, str] | None = None) -> None:
        super().__init__(PROPERTY_COLUMNS, mapping)

    def read(self, header: str, unit_below: str = "") -> Reading:
        plain = super().read(header, unit_below)
        if plain.quantity and not plain.problem:
            return plain
        name, unit = split_unit(header)
        if marked := re.fullmatch(r"(l|v|liquid|vapou?r)(?:,\s*(.*))?", unit):
            name, unit = f"{name} {marked[1]}", marked[2] or ""
        quantity = plain.quantity or _quantity_in_words(name)
        if not quantity or (quantity in self.mapping and not plain.quantity):
            return plain
        unit = plain.unit or unit_below or unit
        try:
            convert = conversion(_by_mass(unit, quantity), PROPERTY_COLUMNS[quantity].unit or "")
        except UnitError as error:
            doubted = Reading(header, quantity, unit, problem=str(error), doubt=True, unit_problem=error.kind)
            return plain if plain.quantity else doubted
        return Reading(header, quantity, unit, convert) if unit or not plain.quantity else plain


def is_molar(reading: Reading) -> bool:
    """Whether a column is per mole. Such a column is converted as if the molar mass were 1 kg/kmol."""
    return reading.quantity != "molar_mass" and bool(re.search(_MOLE, reading.unit, re.IGNORECASE))


def _quantity_in_words(name: str) -> str:
    words = [word for word in re.findall(r"[^\W_]+", name.lower()) if word not in ("sat", "saturated")]
    whole = "".join(words)
    phases = {phase: word for word in words for phase, pattern in _PHASES.items() if re.fullmatch(pattern, word)}
    rest = name_key("".join(word for word in words if word != "phase" and word not in phases.values()))
    for quantity, pattern in _OF_BOTH_PHASES.items():
        if re.fullmatch(pattern, whole) or re.fullmatch(pattern, rest):
            return quantity
    if not phases:  # a lone Pr is the liquid's, but p_r is a reduced pressure
        return "pr_l" if re.fullmatch(_OF_A_PHASE["pr"], whole) and words != ["p", "r"] else ""
    if len(phases) > 1:
        return ""
    [phase] = phases
    if rest in _OF_A_BLEND:
        bubble, dew = _OF_A_BLEND[rest]
        is_vapour_pressure = rest == "pressure" and "phase" not in words
        return bubble if phase == "l" or is_vapour_pressure else dew
    return next((f"{symbol}_{phase}" for symbol, pattern in _OF_A_PHASE.items() if re.fullmatch(pattern, rest)), "")


def _by_mass(unit: str, quantity: str) -> str:
    text = unicodedata.normalize("NFKC", unit)
    for pattern, spelling in _OTHER_UNITS.items():
        text = re.sub(pattern, spelling, text, flags=re.IGNORECASE)
    if quantity == "molar_mass":
        return "" if re.fullmatch(r"lbm?/lbm?-?mole?", text) else text
    masses = {"": "g", "g": "g", "k": "kg", "kg": "kg", "lb": "lb", "lbm": "lb"}
    return re.sub(_MOLE, lambda mole: masses[(mole[1] or "").lower().rstrip("-")], text, flags=re.IGNORECASE)
