"""The unit that a Python object carries: Pint's own, or text such as xarray's `units` attribute.

A Pint quantity is converted by its own registry, which may define units that no other knows.
"""

import sys
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from ebullio.errors import InputError
from ebullio.tables.units.conversion import KELVIN_DIFFERENCE, Conversion, conversion

if TYPE_CHECKING:
    import pint

CarriedUnit: TypeAlias = "pint.Quantity | str"
"""A quantity stands for its unit, and brings its own registry."""
_BASE_UNITS = {
    "[mass]": ("kilogram", "kg"),
    "[length]": ("meter", "m"),
    "[time]": ("second", "s"),
    "[temperature]": ("kelvin", "K"),
    "[substance]": ("mole", "mol"),
}


def is_a(value: object, module: str, *classes: str) -> bool:
    """`isinstance` with no import: nobody holds an object of a library that is not loaded."""
    library = sys.modules.get(module)
    return library is not None and any(isinstance(value, getattr(library, name, ())) for name in classes)


def is_quantity(value: object) -> "TypeGuard[pint.Quantity]":
    """Whether the value is a Pint quantity, of any registry."""
    return is_a(value, "pint.facets.plain", "PlainQuantity")


def unit_name(unit: CarriedUnit) -> str:
    """Return the unit in Pint's plain spelling, or as it was written."""
    # Without a format, the registry's own choice applies, which may be LaTeX.
    return unit if isinstance(unit, str) else format(unit.units, "D")


def header_unit(unit: CarriedUnit) -> str:
    """Return a unit of the same dimension as a header would spell it, so that it can tell what a short name means."""
    if isinstance(unit, str):
        return unit
    symbols = {dimension: symbol for dimension, (_, symbol) in _BASE_UNITS.items()}
    return " ".join(
        symbols.get(dimension, dimension) + ("" if power == 1 else f"{power:g}")
        for dimension, power in unit.dimensionality.items()
    )


def to_si(unit: CarriedUnit, target: str) -> Conversion:
    """Return the conversion from a carried unit to the SI unit `target`, or raise InputError with the cause."""
    if not isinstance(unit, str):
        return _from_quantity(unit, target)
    try:
        return conversion(unit, target)
    except InputError as refusal:
        import pint

        try:  # Pint's own spelling, as pint-xarray and pint-pandas write it
            quantity = pint.Quantity(1.0, unit)
        except Exception:  # Pint has many errors for text that is no unit
            raise refusal from None
        return _from_quantity(quantity, target)


def _from_quantity(quantity: "pint.Quantity", target: str) -> Conversion:
    name = unit_name(quantity)
    needed = target.removesuffix(" difference") or "a plain number or %"
    wrong = InputError(f"the unit {name!r} does not convert to {needed}")
    powers = dict(quantity.dimensionality)
    if powers.keys() - _BASE_UNITS.keys() or bool(powers) == (target in ("", "deg")):
        raise wrong

    def amount(number: float) -> "pint.Quantity":
        # Read again from its name, a degC inside W/(m² degC) becomes a difference.
        return type(quantity)(number, name)

    if powers:
        base = " * ".join(f"{_BASE_UNITS[dimension][0]} ** {power}" for dimension, power in powers.items())
        try:
            from_base = conversion(header_unit(quantity), target).scale
        except InputError:
            raise wrong from None
    else:
        is_angle = unit_name(amount(1.0).to_root_units()) == "radian"
        if is_angle != (target == "deg"):
            raise wrong
        base, from_base = "degree" if is_angle else "dimensionless", 1.0

    zero = float(amount(0.0).m_as(base))
    if target == KELVIN_DIFFERENCE and zero:
        raise InputError(f"in Pint, {name} is a temperature, but this is a difference: use delta_{name} or kelvin")
    if target == "K" and name.startswith("delta_"):
        raise InputError(f"{name} is a difference, but this is a temperature: use {name.removeprefix('delta_')}")
    if not zero:
        return Conversion(float(amount(1.0).m_as(base)) * from_base)
    if target != "K":  # a logarithmic unit
        raise wrong
    return Conversion(float((amount(1.0) - amount(0.0)).m_as(base)), zero)
