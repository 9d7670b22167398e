"""Superheated vapour along an isobar: from a table where CoolProp has the fluid, else by the laws of a gas."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask, Values
from ebullio.fluids.table import Constants, coordinate
from ebullio.interpolation import bilinear, locate_even

GAS_CONSTANT = 8314.462618  # J/(kmol K)
_DIATOMIC, _RIGID = 3.5, 4.0  # cp/R of a straight and of a bent molecule that do not vibrate
_VIBRATION_GAIN = 1.5  # how much the rest of cp can still grow, as a share of itself
_LARGEST_EXCESS = 0.6  # of cp, over the ideal gas's
_SOLVED = 1e-12


class Vapour(NamedTuple):
    """A vapour's density, viscosity, conductivity, heat capacity and enthalpy, in SI."""

    rho: Array
    mu: Array
    k: Array
    cp: Array
    enthalpy: Array  # J/kg above the saturated vapour at its dew point


class Isobar(ABC):
    """The vapour of each row, heated at its pressure from the state `start` at `t_start`."""

    t_start: Array
    start: Vapour

    @abstractmethod
    def warmer_by(self, rise: Array) -> Vapour:
        """Return the vapour after a rise in temperature, which is in K and not negative."""

    def at(self, temperature: Array) -> Vapour:
        """Return the vapour at a temperature; one below the start counts as the start."""
        return self.warmer_by(np.maximum(temperature - self.t_start, 0.0))

    def temperature(self, enthalpy: Array) -> Array:
        """Return the temperature at an enthalpy above the start's, in J/kg.

        Newton's method runs on logarithms, in which the curve is nearly straight even by the critical point.
        """
        target = np.maximum(enthalpy, 1e-3)
        rise = target / self.start.cp
        for _ in range(60):
            vapour = self.warmer_by(rise)
            step = np.log(target / vapour.enthalpy) * vapour.enthalpy / (vapour.cp * rise)
            rise = rise * np.exp(np.clip(step, -1.0, 1.0))
            if not (np.abs(step) > _SOLVED).any():
                break
        return self.t_start + rise * np.maximum(enthalpy, 0.0) / target


class ScaledIsobar(Isobar):
    """A gas whose departure from the ideal one, 1 − Z, fades as T⁻⁴, as a second virial coefficient's does."""

    def __init__(self, start: Vapour, t_start: Array, pressure: Array, molar_mass: Values, t_crit: Values) -> None:
        self.start, self.t_start, self._t_crit = start, t_start, t_crit
        self._r = GAS_CONSTANT / molar_mass
        self._z = pressure / (start.rho * self._r * t_start)
        dense = np.minimum(self._z, 1.0)
        # That law gives an excess of 12 R (1 − Z). A dense vapour has more, and loses it sooner.
        largest = np.clip(start.cp - _DIATOMIC * self._r, 0.0, _LARGEST_EXCESS * start.cp)
        self._excess = np.minimum(12 * self._r * (1 - dense) / dense**2, largest)
        self._fading = 3 / dense**2
        self._ideal = start.cp - self._excess
        self._gain = _VIBRATION_GAIN * np.maximum(self._ideal - _RIGID * self._r, 0.0)

    def warmer_by(self, rise: Array) -> Vapour:
        ln_ratio = np.log1p(rise / self.t_start)
        cooler = np.exp(-ln_ratio)
        ideal = self._ideal + self._gain * (1 - cooler)
        faded = -np.expm1(-self._fading * ln_ratio)
        viscous = viscosity_ratio(self.t_start, self.t_start + rise, self._t_crit)
        vibration = self._gain * (rise - self.t_start * ln_ratio)
        return Vapour(
            rho=self.start.rho * cooler * self._z / (1 - (1 - self._z) * cooler**4),
            mu=self.start.mu * viscous,
            k=self.start.k * viscous * eucken_ratio(self._ideal / self._r, ideal / self._r),
            cp=ideal + self._excess * (1 - faded) * cooler,
            enthalpy=self._ideal * rise + vibration + self._excess * self.t_start * faded / self._fading,
        )


def viscosity_ratio(cold: Values, warm: Array, t_crit: Values) -> Array:
    """Return the ratio of a dilute gas's viscosities, by kinetic theory with Neufeld's collision integral."""

    def collisions(temperature: Values) -> Values:
        reduced = 1.2593 * temperature / t_crit
        return 1.16145 * reduced**-0.14874 + 0.52487 * np.exp(-0.7732 * reduced) + 2.16178 * np.exp(-2.43787 * reduced)

    return np.sqrt(warm / cold) * collisions(cold) / collisions(warm)


def eucken_ratio(cold: Values, warm: Array) -> Array:
    """Return the factor by which k/μ grows between two values of the ideal gas's cp/R (modified Eucken relation)."""
    return (1.32 * warm + 0.45) / (1.32 * cold + 0.45)


class VapourTable:
    """Superheated vapour as a table over pressure and superheat.

    Its rows are evenly spaced in the saturation table's coordinate, and its columns in ln(1 + superheat/scale).
    Properties are held as logarithms of their ratio to the saturated vapour's, so that they join the saturation table
    without a step.
    """

    def __init__(self, constants: Constants, arrays: dict[str, Array]) -> None:
        self.constants = constants
        self.logarithms, self.estimated = arrays["logarithms"], arrays["estimated"]
        self.t_valid, self.t_top = arrays["limits"].tolist()


class TabulatedIsobar(Isobar):
    """An isobar read from a `VapourTable`, and continued as a `ScaledIsobar` above the table's top."""

    def __init__(self, table: VapourTable, start: Vapour, t_start: Array, pressure: Array) -> None:
        self.table, self.start, self.t_start, self._pressure = table, start, t_start, pressure
        known = table.constants
        self._coordinate = coordinate(pressure, known.p_crit)
        self._rows = locate_even(row_nodes(known, table.logarithms.shape[1]), self._coordinate)
        self._scale, self._reach = superheat_scale(known, pressure), table.t_top - t_start
        self._span = np.log1p(self._reach / self._scale)

    def warmer_by(self, rise: Array) -> Vapour:
        inside = self._within(np.minimum(rise, self._reach))
        if not (rise > self._reach).any():
            return inside
        top, beyond = self._beyond.start, self._beyond.warmer_by(np.maximum(rise - self._reach, 0.0))
        return Vapour(
            rho=inside.rho * (beyond.rho / top.rho),
            mu=inside.mu * (beyond.mu / top.mu),
            k=inside.k * (beyond.k / top.k),
            cp=inside.cp * (beyond.cp / top.cp),
            enthalpy=inside.enthalpy + beyond.enthalpy,
        )

    def has_estimated_transport(self, temperature: Array) -> Mask:
        """Return where the viscosity or the conductivity is not CoolProp's own."""
        estimated = self.table.estimated
        rows = locate_even(row_nodes(self.table.constants, len(estimated)), self._coordinate)
        columns = self._columns(np.clip(temperature - self.t_start, 0.0, self._reach), estimated.shape[1])
        return bilinear(estimated, rows, columns) > 0

    @cached_property
    def _beyond(self) -> ScaledIsobar:
        known, top = self.table.constants, self._within(self._reach)
        return ScaledIsobar(top, self.t_start + self._reach, self._pressure, known.molar_mass, known.t_crit)

    def _columns(self, rise: Array, count: int) -> tuple[Array, Array]:
        return locate_even(np.linspace(0, 1, count), np.log1p(rise / self._scale) / self._span)

    def _within(self, rise: Array) -> Vapour:
        logarithms, start = self.table.logarithms, self.start
        rho, mu, k, cp, mean_cp = np.exp(bilinear(logarithms, self._rows, self._columns(rise, logarithms.shape[2])))
        return Vapour(start.rho * rho, start.mu * mu, start.k * k, start.cp * cp, start.cp * mean_cp * rise)


def row_nodes(known: Constants, count: int) -> Array:
    """Return the coordinates of a vapour table's rows, which span the fluid's range of pressures."""
    low, high = coordinate(np.array([known.p_min, known.p_max]), known.p_crit)
    return np.linspace(low, high, count)


def superheat_scale(known: Constants, pressure: Array) -> Array:
    """Return the scale of a vapour table's columns, in K.

    It shrinks towards the critical point, where the first kelvin changes most.
    """
    return 0.03 * known.t_crit * (1 - pressure / known.p_crit)
