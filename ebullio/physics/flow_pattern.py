"""Flow patterns: how liquid and vapour arrange themselves in a tube, and so how much of its wall is wet.

A horizontal tube takes the map of Kattan, Thome and Favrat as Wojtan revised it, whose boundaries are mass fluxes,
named `g_…`. Upflow takes Taitel's criteria. A pattern is held as its index in `PATTERNS`.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ebullio.arrays import GRAVITY, MANY_ROWS, Array, Labels, Mask, Values, first_that_holds
from ebullio.fluids.saturation import Saturation
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import steady
from ebullio.rowwise import greater, lesser

PATTERNS = (
    *("stratified", "intermittent", "annular", "stratified-wavy", "slug", "slug with stratified-wavy"),
    *("bubbly", "dryout", "mist", ""),
)
STRATIFIED, INTERMITTENT, ANNULAR, WAVY, SLUG, SLUG_WAVY, BUBBLY, DRYOUT, MIST, UNKNOWN = range(len(PATTERNS))
_EDGE = 1e-7  # the map's formulas are 0/0 at x = 0 and 1
_CLOSE = 0.01  # to a boundary, as a share of its mass flux: far more than single precision moves it


class Phases(NamedTuple):
    """What the map needs of a fluid."""

    rho_l: Array
    rho_v: Array
    mu_l: Array
    mu_v: Array
    sigma: Array

    @classmethod
    def of(cls, fluid: Saturation) -> "Phases":
        """The properties of a saturated fluid."""
        return cls(fluid.rho_l, fluid.rho_v, fluid.mu_l, fluid.mu_v, fluid.sigma)

    def take(self, rows: Array) -> "Phases":
        """The properties of some of the rows."""
        return Phases(*(values.take(rows) for values in self))


class HorizontalMap:
    """Void fraction, the geometry of a stratified flow, and the mass fluxes at which the pattern changes."""

    def __init__(self, fluid: Phases, mass_flux: Array, diameter: Array, quality: Array) -> None:
        self.fluid, self.mass_flux, self.diameter = fluid, mass_flux, diameter
        self.x = x = lesser(greater(quality, _EDGE), 1 - _EDGE)
        rho_l, rho_v = fluid.rho_l, fluid.rho_v
        drift = 1.18 * ((GRAVITY * fluid.sigma * (rho_l - rho_v)) ** 0.5 / rho_l) ** 0.5 / mass_flux
        # Steiner's void fraction, arranged so that the liquid's share keeps its digits when it is small.
        vapour, left = x / rho_v, 1 - x
        liquid = left * (0.12 * vapour + (1 + 0.12 * left) / rho_l + drift)
        whole = vapour + liquid
        self.void, self.holdup = vapour / whole, liquid / whole

    def at(self, quality: Array) -> "HorizontalMap":
        """The map of the same flow at another quality."""
        return HorizontalMap(self.fluid, self.mass_flux, self.diameter, quality)

    @cached_property
    def stratified_angle(self) -> Array:
        """The angle of the wall that lies above a level liquid, in radians."""
        void, liquid = self.void, self.holdup
        wetted = (
            np.pi * liquid
            + (1.5 * np.pi) ** (1 / 3) * (1 - 2 * liquid + _cube_root(liquid) - _cube_root(void))
            - liquid * void * (1 - 2 * liquid) * (1 + 4 * (liquid**2 + void**2)) / 200
        )
        return 2 * np.pi - 2 * wetted

    @property
    def weber_over_froude(self) -> Array:
        """The liquid's We/Fr, g D² ρ_l/σ."""
        return GRAVITY * self.diameter**2 * self.fluid.rho_l / self.fluid.sigma

    @cached_property
    def g_stratified(self) -> Array:
        """The mass flux below which the flow is fully stratified."""
        fluid, x = self.fluid, self.x
        areas = self.holdup * self.void**2 / 64
        weight = fluid.rho_v * (fluid.rho_l - fluid.rho_v) * fluid.mu_l * GRAVITY
        return _cube_root(226.3**2 * areas * weight / (x**2 * (1 - x)))

    @cached_property
    def _wave_terms(self) -> tuple[Array, Array]:
        quarter = self.stratified_angle / 4
        level, interface = np.cos(quarter) ** 2, np.sin(2 * quarter)  # the first is (1 + cos(θ/2))/2
        weight = GRAVITY * self.diameter * self.fluid.rho_l * self.fluid.rho_v
        return np.pi / 4 * self.void**2 * self.void * weight / (self.x**2 * interface), np.pi**2 / (25 * level**2)

    def g_wavy(self, tension_term: Values | None = None) -> Array:
        """The mass flux below which the flow is wavy, with Wojtan's surface-tension term unless another is given."""
        lead, depth = self._wave_terms
        tension = 1 / self.weber_over_froude if tension_term is None else tension_term
        return 50 + (lead * (1 + depth * tension)) ** 0.5

    @cached_property
    def g_mist(self) -> Array:
        """The mass flux above which the film is torn into mist."""
        friction = (1.138 + 2 * np.log10(4 / (1.5 * self.holdup))) ** -2
        weight = GRAVITY * self.diameter * self.fluid.rho_l * self.fluid.rho_v
        return np.sqrt(480 * self.void**2 * weight / (self.x**2 * friction * self.weber_over_froude))

    @cached_property
    def x_annular(self) -> Array:
        """The quality at which intermittent flow turns annular."""
        return _annular_quality(self.fluid)

    @cached_property
    def _boundaries(self) -> tuple[Array, Array, Array]:
        """The stratified, the wavy and the slug boundary. Before `x_annular`, the first and last are those there."""
        early = self.x < self.x_annular
        if early.size < MANY_ROWS:
            corner = self.at(self.x_annular)
            return np.where(early, corner.g_stratified, self.g_stratified), self.g_wavy(), corner.g_wavy()
        rows = np.flatnonzero(early)
        corner = HorizontalMap(self.fluid.take(rows), self.mass_flux[rows], self.diameter[rows], self.x_annular[rows])
        g_stratified, g_slug = self.g_stratified.copy(), 0 * self.x_annular
        g_stratified[rows], g_slug[rows] = corner.g_stratified, corner.g_wavy()
        return g_stratified, self.g_wavy(), g_slug

    @property
    def g_wetted(self) -> Array:
        """The mass flux from which liquid wets the whole perimeter."""
        _, g_wavy, g_slug = self._boundaries
        return np.where(self.x < self.x_annular, g_slug, g_wavy)

    @cached_property
    def wet_pattern(self) -> Array:
        """Wojtan's pattern for a wall that has not dried."""
        flux, early = self.mass_flux, self.x < self.x_annular
        g_stratified, g_wavy, g_slug = self._boundaries
        cases = [
            (np.isnan(g_wavy + g_stratified + g_slug), UNKNOWN),
            (flux < g_stratified, STRATIFIED),
            ((flux >= g_wavy) & early, INTERMITTENT),
            (flux >= g_wavy, ANNULAR),
            (~early, WAVY),
            (flux > g_slug, SLUG),
        ]
        return first_that_holds(cases, SLUG_WAVY)

    @cached_property
    def dry_angle(self) -> Array:
        """How much of the perimeter the vapour touches, by Wojtan, before dryout."""
        g_stratified, g_wavy, _ = self._boundaries
        waviness = np.clip((g_wavy - self.mass_flux) / (g_wavy - g_stratified), 0, 1) ** 0.61
        pattern = self.wet_pattern
        share = np.select(
            [pattern == STRATIFIED, pattern == WAVY, pattern == SLUG_WAVY],
            [1.0, waviness, waviness * self.x / self.x_annular],
        )
        return share * self.stratified_angle


def _annular_quality(fluid: Phases) -> Array:
    ratios = np.log(fluid.rho_l / fluid.rho_v) / 1.75 + np.log(fluid.mu_v / fluid.mu_l) / 7
    return 1 / (1 + 0.2914 * np.exp(ratios))


def has_dry_top(flow: FlowGroups) -> Mask:
    """Where Wojtan's map gives a horizontal tube a dry angle: stratified and wavy flow, with or without slugs.

    A long block is read off the map in single precision, which its flow patterns need anyway. Only rows close to the
    boundary are worked out in full.
    """
    fluid = Phases.of(flow.fluid)
    if flow.size < MANY_ROWS:
        return _has_dry_top(fluid, flow.mass_flux, flow.diameter, flow.quality)
    chart = _single_precision_map(flow)
    share = chart.mass_flux / chart.g_wetted
    is_dry, close = share < 1, np.flatnonzero(~(np.abs(share - 1) > _CLOSE))
    is_dry[close] = _has_dry_top(fluid.take(close), flow.mass_flux[close], flow.diameter[close], flow.quality[close])
    return is_dry


def _has_dry_top(fluid: Phases, mass_flux: Array, diameter: Array, quality: Array) -> Mask:
    quality = greater(quality, _annular_quality(fluid))  # before annular flow, the boundary is level
    return mass_flux < HorizontalMap(fluid, mass_flux, diameter, quality).g_wavy()


def _cube_root(values: Array) -> Array:
    """On processors without AVX-512, `np.cbrt` takes four times as long on an array."""
    return np.exp(np.log(values) / 3) if isinstance(values, Array) else values ** (1 / 3)


@steady
def _single_precision_map(flow: FlowGroups) -> HorizontalMap:
    """Single precision halves the time, and moves a boundary by a few millionths."""
    fluid = Phases(*(values.astype(np.float32) for values in Phases.of(flow.fluid)))
    return HorizontalMap(
        fluid, *(values.astype(np.float32) for values in (flow.mass_flux, flow.diameter, flow.quality))
    )


def observed(flow: FlowGroups, past_dryout: Mask) -> Labels:
    """Each row's pattern, for its orientation."""
    chart = _single_precision_map(flow)
    horizontal = flow.horizontal
    if horizontal.all():
        codes = chart.wet_pattern
    elif horizontal.any():
        codes = np.where(horizontal, chart.wet_pattern, _upflow(flow, chart))
    else:
        codes = _upflow(flow, chart)
    return Labels(PATTERNS, first_that_holds([(past_dryout & (codes != STRATIFIED), DRYOUT)], codes))


def _upflow(flow: FlowGroups, chart: HorizontalMap) -> Array:
    """Taitel, Barnea and Dukler (1980): annular once the vapour lifts drops, bubbly below a void of 0.25."""
    scale = np.sqrt(np.sqrt(GRAVITY * flow.fluid.sigma * flow.delta_rho) * flow.fluid.rho_v)
    kutateladze = flow.mass_flux * flow.quality / scale
    cases = [(np.isnan(kutateladze), UNKNOWN), (kutateladze > 3.1, ANNULAR), (chart.void < 0.25, BUBBLY)]
    return first_that_holds(cases, INTERMITTENT)
