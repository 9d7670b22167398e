"""The modes of boiling, each declared once.

A mode's methods are in `correlations/<name>/`, and its recipe in `features/<name>.py`.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ebullio.conditions.stand_ins import STAND_INS, implied
from ebullio.conditions.targets import CHF, HTC, Target
from ebullio.errors import ColumnsError, InputError
from ebullio.physics.state import Duct, State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.pool import Pool
from ebullio.physics.states.subcooled import Subcooled
from ebullio.physics.states.tube import INLETS, LOCAL_QUALITIES, Burnout


class Band(NamedTuple):
    """Fixed ranges of one attribute of a state, by which a benchmark breaks its errors down."""

    symbol: str
    edges: tuple[float, ...]
    scale: float = 1.0  # from SI to the unit of the edges


@dataclass(frozen=True, eq=False)
class Mode:
    """A kind of boiling problem: its state, its target, the columns that it needs, and how its data are grouped."""

    name: str
    words: str
    state: type[State]
    target: Target
    needs: tuple[tuple[str, ...], ...]  # one column of each group
    told_by: tuple[str, ...]  # any of these columns means this mode; none for the mode that is left
    default_method: str
    fixed_along_curve: tuple[str, ...]  # attributes of the state
    varied_along_curve: str
    bands: Mapping[str, Band]
    default_for_blends: str = ""
    below_zero_quality: str = ""  # the mode of a row whose equilibrium quality is negative

    @property
    def has_duct(self) -> bool:
        """True if the fluid flows through a channel."""
        return issubclass(self.state, Duct)

    @property
    def default_orientation(self) -> str:
        """The orientation of a row that gives none; empty for a pool."""
        return self.state.default_orientation if issubclass(self.state, Duct) else ""

    @property
    def orientation_notice(self) -> str:
        """What to say where a flow's orientation is left out."""
        return f"orientation is not given: {self.default_orientation} is assumed"

    def is_served_by(self, names: Collection[str]) -> bool:
        """True if these columns, with their stand-ins, give all that the mode needs."""
        given = implied(names)
        return not any(given.isdisjoint(group) for group in self.needs)


_FLUID = (("fluid",), ("pressure", "t_sat"))
_DRIVER = ("heat_flux", "wall_superheat")
_DUCT = (("mass_flux",), ("diameter", "width", "annulus_outer"))
_BO = Band("Bo", (1e-4, 3e-4, 1e-3, 3e-3))

_DECLARED = (
    Mode(
        name="saturated",
        words="saturated flow boiling",
        state=Flow,
        target=HTC,
        needs=(*_FLUID, _DRIVER, *_DUCT, ("quality",)),
        told_by=("quality",),
        default_method="liu_winterton",
        below_zero_quality="subcooled",
        fixed_along_curve=("pressure", "mass_flux", "heat_flux"),
        varied_along_curve="quality",
        bands={
            "quality": Band("quality", (0.2, 0.4, 0.6, 0.8)),
            "bo": _BO,
            "co": Band("Co", (0.1, 0.3, 0.65)),
            "re_l": Band("Re_L", (1000, 2300, 10000)),
        },
    ),
    Mode(
        name="subcooled",
        words="subcooled flow boiling",
        state=Subcooled,
        target=HTC,
        needs=(*_FLUID, _DRIVER, *_DUCT, ("subcooling", "t_bulk", "quality")),
        told_by=("subcooling", "t_bulk"),
        default_method="liu_winterton_subcooled",
        fixed_along_curve=("pressure", "mass_flux", "subcooling"),
        varied_along_curve="heat_flux",
        bands={"subcooling": Band("subcooling", (10, 25, 50)), "bo": _BO, "re": Band("Re", (2300, 10000, 100000))},
    ),
    Mode(
        name="pool",
        words="pool boiling",
        state=Pool,
        target=HTC,
        needs=(*_FLUID, _DRIVER),
        told_by=(),
        default_method="cooper",
        default_for_blends="thome_shakir",  # which leaves a pure fluid at Cooper
        fixed_along_curve=("pressure", "roughness"),
        varied_along_curve="heat_flux",
        bands={
            "p_r": Band("p_r", (0.01, 0.1, 0.3)),
            "roughness": Band("Ra in µm", (0.2, 1, 4), scale=1e6),
            "glide": Band("glide in K", (1, 5, 15)),
        },
    ),
    Mode(
        name="burnout",
        words="burnout",
        state=Burnout,
        target=CHF,
        needs=(*_FLUID, *_DUCT, (*INLETS, *LOCAL_QUALITIES)),
        told_by=("chf", *(name for name in INLETS if name != "t_inlet"), "outlet_quality"),
        default_method="consensus_burnout",
        fixed_along_curve=("pressure", "mass_flux", "heated_length"),
        varied_along_curve="start_quality",
        bands={
            "p_r": Band("p_r", (0.05, 0.2, 0.45, 0.7)),
            "mass_flux": Band("G", (300, 1000, 3000)),
            "diameter": Band("D in mm", (4, 7, 11), scale=1e3),
            "heated_diameters": Band("L/D", (25, 100, 300)),
        },
    ),
)
MODES = {mode.name: mode for mode in _DECLARED}


def detect_mode(names: Collection[str]) -> str:
    """The name of the mode that these columns describe; an InputError if they leave it open.

    Whether the absence of a flow is to be believed is for the caller to judge.
    """
    if "quality" in names and "subcooling" in names:
        message = "there is both a quality and a subcooling: choose with --mode saturated or subcooled"
        raise ColumnsError(message, ("quality", "subcooling"))
    still = implied(names).isdisjoint(("mass_flux", "quality"))
    told = [mode for mode in MODES.values() if any(name in names for name in mode.told_by)]
    if told := [mode for mode in told if not (still and mode.has_duct)]:
        return next((mode for mode in told if mode.is_served_by(names)), told[0]).name
    if still:
        return next(mode.name for mode in MODES.values() if not mode.told_by)
    # A tube with an inlet and a length, and no heating, can be asked only what it would take.
    if "t_inlet" in names and "heated_length" in names and implied(names).isdisjoint((*_DRIVER, HTC.name)):
        return "burnout"
    raise ColumnsError(
        "quality is missing: with a flow, give quality (saturated flow), or subcooling or t_bulk "
        "(subcooled flow). For the critical heat flux choose --mode burnout. "
        "For pool boiling leave the flow out, or choose --mode pool.",
        ("quality", "subcooling", "t_bulk"),
    )


def require_mode_name(mode: str) -> None:
    """Raise an InputError unless a mode has this name."""
    if mode not in MODES:
        raise InputError(f"unknown mode {mode!r}: choose {', '.join(MODES)}")


def require_columns(names: Collection[str], mode: str) -> None:
    """Raise an InputError that names all that the mode needs and these columns lack."""
    if missing := _missing(frozenset(names), mode):
        offered = [name for group in missing for name in (group[:1] if "width" in group else group)]
        offered += [other for name in offered for other in STAND_INS.get(name, ())]
        raise ColumnsError(f"missing for {MODES[mode].words}: {'; '.join(map(_in_words, missing))}", offered)


@lru_cache(maxsize=256)
def _missing(names: frozenset[str], mode: str) -> tuple[tuple[str, ...], ...]:
    require_mode_name(mode)
    given = implied(names)
    return tuple(group for group in MODES[mode].needs if given.isdisjoint(group))


def _in_words(group: tuple[str, ...]) -> str:
    if "width" in group:
        return group[0]
    stand_ins = [other for name in group for other in STAND_INS.get(name, ())]
    return " or ".join(group) + (f" (or {', '.join(stand_ins)})" if stand_ins else "")
