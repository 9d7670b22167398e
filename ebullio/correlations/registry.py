"""The one registry of methods, and the decorators that declare them.

Defining a decorated function puts it in `METHODS`, and every listing, benchmark and command takes it from there.
"""

import re
from collections.abc import Callable
from types import FunctionType
from typing import TypeVar, Unpack, cast

from ebullio.arrays import Array
from ebullio.conditions.modes import MODES
from ebullio.correlations.method import Facts, Method, S
from ebullio.errors import InputError, suggest
from ebullio.physics.state import State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.pool import Pool
from ebullio.physics.states.subcooled import Subcooled
from ebullio.physics.states.tube import Burnout

Formula = TypeVar("Formula", bound=Callable[..., Array])

METHODS: dict[str, Method] = {}
# Their `htc_<id>` would collide with an output column, or the word has another meaning on the command line.
RESERVED = ("all", "auto", "predicted", "baseline", "low", "high", "model")
_NOT_COEFFICIENTS = {
    "fang_2017": "is left out: it needs the wall temperature, and then returns the measurement",
    "kim_mudawar_dryout": "is a quality, not a coefficient: `kim_mudawar` gives it as an output column",
    "aglar_regime": "is a regime, not a coefficient: `aglar` gives it as an output column",
    "zuber_chf": "is a heat flux, not a coefficient: every pool prediction has it as critical_heat_flux",
}


def declare(mode: str, *facts: Facts[S]) -> Callable[[Formula], Formula]:
    """A decorator that registers a function for this mode. Where the facts overlap, the later ones hold."""

    def register(function: Formula) -> Formula:
        merged: dict[str, object] = {"id": function.__name__}
        for part in facts:
            merged |= part
        # A method is only ever handed a state of its own mode, and it turns a status in words into a Status.
        add(Method(mode=mode, function=function, **cast(Facts[State], merged)))  # type: ignore[arg-type]
        return function

    return register


def saturated(*shared: Facts[Flow], **facts: Unpack[Facts[Flow]]) -> Callable[[Formula], Formula]:
    """Register a function of a saturated flow as a method, under the function's name.

    Args:
        *shared: Dictionaries of facts that several methods have in common.
        **facts: What is declared about it, such as `source`, and `valid` with its ranges in SI.

    Returns:
        A decorator. The function takes the state, and gives h in W/(m² K). Its keyword-only arguments are
        the constants that `fit` adjusts. The decorated function is accepted wherever its name is.

    Example:
        >>> @ebullio.saturated(valid={"quality": (0, 0.7)})
        ... def doubled(flow, *, c=2.0):
        ...     return c * flow.h_cooper
        >>> round(ebullio.htc("doubled", fluid="R134a", t_sat=283.15, heat_flux=20e3, mass_flux=300,
        ...                   quality=0.3, diameter=0.008), -1)
        6340.0
    """
    return declare("saturated", *shared, facts)


def subcooled(*shared: Facts[Subcooled], **facts: Unpack[Facts[Subcooled]]) -> Callable[[Formula], Formula]:
    """Register a function of a subcooled flow as a method, under the function's name.

    Args:
        *shared: As for `saturated`.
        **facts: As for `saturated`.

    Returns:
        A decorator. The function takes the state, and gives q/(T_wall − T_bulk) in W/(m² K).

    Example:
        >>> @ebullio.subcooled(source="Dittus and Boelter (1930)")
        ... def liquid_alone(flow):
        ...     return flow.h_lo
        >>> "liquid_alone" in ebullio.methods("subcooled").index
        True
    """
    return declare("subcooled", *shared, facts)


def pool(*shared: Facts[Pool], **facts: Unpack[Facts[Pool]]) -> Callable[[Formula], Formula]:
    """Register a function of a boiling pool as a method, under the function's name.

    Args:
        *shared: As for `saturated`.
        **facts: As for `saturated`.

    Returns:
        A decorator. The function takes the state, and gives h in W/(m² K).

    Example:
        >>> @ebullio.pool(fluids=("Water",))
        ... def power_law(state, *, c=2.0):
        ...     return c * state.heat_flux**0.75
        >>> round(ebullio.htc("power_law", fluid="water", pressure=101325, heat_flux=1e4))
        2000
    """
    return declare("pool", *shared, facts)


def burnout(*shared: Facts[Burnout], **facts: Unpack[Facts[Burnout]]) -> Callable[[Formula], Formula]:
    """Register a function of a heated tube as a method for its critical heat flux, under the function's name.

    Args:
        *shared: As for `saturated`.
        **facts: As for `saturated`.

    Returns:
        A decorator. The function takes the state, and gives the critical heat flux in W/m².

    Example:
        >>> @ebullio.burnout(source="dry at one quality")
        ... def limiting_quality(tube, *, last=0.6):
        ...     return tube.evaporation_flux * tube.on_line(last, 0.0)
        >>> round(ebullio.chf("limiting_quality", fluid="water", pressure=7e6, mass_flux=1000, diameter=0.01,
        ...                   heated_length=2, inlet_quality=0), -4)
        1130000.0
    """
    return declare("burnout", *shared, facts)


def add(method: Method) -> None:
    """Register a method, after checking its name and its ranges. A user's may replace an earlier one of a user."""
    if not re.fullmatch(r"[A-Za-z]\w*", method.id) or method.id in RESERVED:
        raise InputError(f"{method.id!r} cannot name a method: use letters, digits and underscores")
    if method.id in METHODS and METHODS[method.id].is_published:
        raise InputError(f"{method.id} is a published method; give yours another name")
    known = {*dir(MODES[method.mode].state), "heat_flux", "superheat", "mass_flux", "diameter", "quality"}
    for name in method.valid.keys() - known:
        raise InputError(f"{method.id} has a range for {name!r}, which a state lacks.{suggest(name, known)}")
    METHODS[method.id] = method


def find(name: str, mode: str | None = None) -> Method:
    """The method of this name, in any case and with spaces or dashes. An InputError if unknown, or of another mode."""
    key = name if name in METHODS else re.sub(r"[\s–-]+", "_", name.strip().lower())
    if key in _NOT_COEFFICIENTS:
        raise InputError(f"{key} {_NOT_COEFFICIENTS[key]}")
    if key not in METHODS:
        raise InputError(f"unknown method {name!r}.{suggest(key, METHODS)} See `ebullio methods`.")
    if mode:
        require_mode(key, METHODS[key].mode, mode)
    return METHODS[key]


def declared_by(function: Callable[..., object]) -> Method:
    """The registered method whose formula is this decorated function. An InputError if there is none, or several."""
    name = getattr(function, "__name__", type(function).__name__)
    found = [method for method in METHODS.values() if method.function is function]
    found = found or [method for method in METHODS.values() if _is_copy(function, method.function)]
    if len(found) > 1:
        ids = ", ".join(method.id for method in found)
        raise InputError(f"the function {name} is registered as several methods ({ids}): give the id of one")
    if found:
        return found[0]
    if name in METHODS:
        raise InputError(
            f"the method {name} is registered with another function than this one. Give the id {name!r} to use the "
            "registered function, or decorate this function to register it"
        )
    raise InputError(
        f"the function {name} is not a method: decorate it with @ebullio.saturated(), @ebullio.subcooled(), "
        "@ebullio.pool() or @ebullio.burnout()"
    )


def _is_copy(function: object, original: object) -> bool:
    """Whether two functions have the same code and constants. A parallel search sends copies to its workers."""
    if not (isinstance(function, FunctionType) and isinstance(original, FunctionType)) or function.__closure__:
        return False
    return function.__code__ == original.__code__ and function.__kwdefaults__ == original.__kwdefaults__


def require_mode(name: str, own: str, needed: str) -> None:
    """Raise an InputError if the method or model `name` is for another mode than the input needs."""
    if own != needed:
        raise InputError(f"{name} is for {MODES[own].words}, but the input describes {MODES[needed].words}")


def default(mode: str, blends: bool = False) -> Method:
    """The method that a mode uses when none is named, which may be another where there are blends."""
    declared = MODES[mode]
    return METHODS[declared.default_for_blends if blends and declared.default_for_blends else declared.default_method]


def comparable(mode: str, blends: bool = False) -> list[Method]:
    """The methods worth setting side by side, the default first."""
    first = default(mode, blends)
    others = (m for m in METHODS.values() if m.mode == mode and m.ranked and (blends or not m.for_mixtures))
    return [first, *(method for method in others if method is not first)]
