"""Wall materials: one name for each, however a table spells it, and the effusivity by which it affects boiling."""

import re

from ebullio.arrays import Array
from ebullio.physics.state import State

# sqrt(ρ cp k) near room temperature, in W s^0.5/(m² K)
_EFFUSIVITY = {
    "copper": 37100.0,
    "silver": 32500.0,
    "aluminium": 24000.0,
    "brass": 18900.0,
    "nickel": 18900.0,
    "silicon": 15700.0,
    "platinum": 14300.0,
    "steel": 13500.0,
    "stainless": 7600.0,
    "titanium": 7200.0,
}
_OTHER_NAMES = {"cu": "copper", "al": "aluminium", "aluminum": "aluminium", "ss": "stainless", "si": "silicon"}
_STAINLESS_GRADES = r"inox|edelstahl|\b(sus|aisi|ss)?\W?3(04|16|21)[a-z]{0,2}\b|\b1\.4[3-5]\d\d\b"


def material(text: str) -> str:
    """One spelling for each wall material that we know; others keep their own."""
    words = text.strip().lower().replace("_", " ").replace("-", " ").split()
    names = [_OTHER_NAMES.get(word.rstrip("0123456789l") if word[:2] == "ss" else word, word) for word in words]
    if "stainless" in names or re.search(_STAINLESS_GRADES, text, re.IGNORECASE):
        return "stainless"
    return next((name for name in names if name in _EFFUSIVITY), " ".join(words))


def wall_effusivity(state: State) -> Array:
    """√(ρ cp k) of each row's wall, in W s^0.5/(m² K); copper's where the wall is unnamed or unknown."""
    return state.choice("wall_material").map(lambda text: _EFFUSIVITY.get(material(text), _EFFUSIVITY["copper"]))
