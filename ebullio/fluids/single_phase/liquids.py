"""The names of oils and brines: CoolProp's codes, as in INCOMP::T66 or MCA-20%, and those that people use."""

import re

_USUAL = {
    "therminol66": "T66",
    "therminol72": "T72",
    "therminolvp1": "TVP1",
    "therminold12": "TD12",
    "dowthermj": "DowJ",
    "dowthermq": "DowQ",
    "syltherm800": "S800",
    "sylthermxlt": "XLT",
    "parathermhr": "PHR",
    "solarsalt": "NaK",
    "calciumchloride": "MCA",
    "cacl2": "MCA",
    "sodiumchloride": "MNA",
    "nacl": "MNA",
    "magnesiumchloride": "MMG",
    "mgcl2": "MMG",
    "potassiumacetate": "MKA",
    "potassiumformate": "MKF",
    "potassiumcarbonate": "MKC",
    "lithiumbromide": "LiBr",
    "seawater": "MITSW",
}
_SEA = 0.035  # of salt, by mass
_NAME = re.compile(r"(?:INCOMP::)?(.*?)(?:[-\s]+(\d+\.?\d*)\s*%|\[(\d*\.?\d+)\])?", re.IGNORECASE | re.DOTALL)


def liquid_code(name: str) -> tuple[str, float | None]:
    """Return what CoolProp would call the liquid, and its concentration as a fraction if it has one."""
    match = _NAME.fullmatch(name.strip())
    assert match
    share = float(match[2]) / 100 if match[2] else float(match[3]) if match[3] else None
    code = _USUAL.get(re.sub(r"[\W_]|brine", "", match[1].lower()), match[1])
    return code, _SEA if code == "MITSW" and share is None else share
