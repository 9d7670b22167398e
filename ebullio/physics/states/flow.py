"""Saturated flow boiling: the groups of a flow, joined with its flow pattern and its distance from burnout."""

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Where
from ebullio.flag_list import Flag
from ebullio.interpolation import smoothstep
from ebullio.notes import Notes
from ebullio.physics import flow_pattern
from ebullio.physics.burnout import drying, dryout
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.burnout.condition import WallCondition, flag_hot_wall
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.single_phase import local_nusselt
from ebullio.physics.state import LAMINAR_BELOW, Outputs
from ebullio.rowwise import any_row, greater, lesser

CONFINED_ABOVE = 0.5  # Kew and Cornwell (1997)
# The logarithms of Re_lo and of the Bond number, from where a flow begins to count as laminar and confined to where it
# does so in full. The ranges are wide, because h can change by a factor of three across them.
_LN_LAMINAR = np.log([LAMINAR_BELOW, 1000.0])
_LN_CONFINED = np.log([10.0, 2.0])


class Flow(FlowGroups):
    """The state that a method of saturated flow boiling is handed. Its groups are those of `FlowGroups`."""

    mode = "saturated"

    @property
    @steady
    def pattern_map(self) -> flow_pattern.HorizontalMap:
        """The map of flow patterns for a horizontal tube, with the void fraction."""
        return flow_pattern.HorizontalMap(
            flow_pattern.Phases.of(self.fluid), self.mass_flux, self.diameter, self.quality
        )

    @property
    @steady
    def is_stratified(self) -> Where:
        """The rows where vapour touches the top of the tube. Confined bubbles fill it, and keep a film all around."""
        can_stratify = self.horizontal & (self.confinement <= CONFINED_ABOVE)
        return any_row(can_stratify) and can_stratify & flow_pattern.has_dry_top(self)

    @property
    @steady
    def margin(self) -> burnout_margin.Margin:
        """The critical heat flux at each row's quality."""
        return burnout_margin.of_flow(self)

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        """The quality at which the wall burns out by water's estimate; inf where only the film is expected to dry."""
        return burnout_margin.burnout_quality(self)

    @property
    @per_flux
    def dryout_quality(self) -> Array:
        """The quality at which the wall begins to dry at this heat flux, by burnout or by the film's drying."""
        return lesser(dryout.film_onset(self), greater(self.burnout_quality, 0.0))

    @property
    @per_flux
    def dry_share(self) -> Array:
        """The share of the wall that is dry at this heat flux."""
        return drying.by_local_conditions(self, self.quality, self.burnout_quality).share

    @property
    def wall(self) -> WallCondition:
        """Whether the wall of a solved state dries, and how hot it would then get."""
        return WallCondition.of_rows(self, self.margin, self._dry_htc)

    def _dry_htc(self) -> Array:
        return drying.dry_htc_in_duct(self, self.quality)

    @property
    @steady
    def laminar_confinement(self) -> Array:
        """1 for a laminar flow in a confined channel. It falls smoothly to 0 for a turbulent or an unconfined flow."""
        return smoothstep(np.log(self.re_lo), *_LN_LAMINAR) * smoothstep(np.log(self.bd), *_LN_CONFINED)

    @property
    @per_flux
    def is_dry(self) -> Mask:
        """The rows at or past `dryout_quality`. Their heat flux tells that more quickly."""
        return self.heat_flux >= self.margin.heat_flux

    def laminar_nusselt(self, peclet: Array) -> Array:
        """The Nusselt number of laminar flow in this channel, at a Péclet number."""
        return local_nusselt(self, peclet)

    def past(self, dryout_quality: Array) -> Mask:
        """The rows at or beyond this quality."""
        return self.quality >= dryout_quality

    @property
    @steady
    def enhancement_group(self) -> Array:
        """1 + x Pr_l (ρ_l/ρ_v − 1), of which Liu and Winterton's enhancement is a power."""
        return 1 + self.quality * self.pr_l * (self.density_ratio - 1)

    @steady
    def liu_winterton_factors(self, n_e: float, c_s: float, n_s: float) -> tuple[Array, Array]:
        """Liu and Winterton's enhancement E of convection, and their suppression S of nucleate boiling.

        E = [1 + x Pr_l (ρ_l/ρ_v − 1)]^n_e      S = 1/(1 + c_s E^0.1 Re_lo^n_s)
        """
        enhancement = self.powers(enhancement_group=n_e)
        suppression = 1 / (1 + c_s * self.powers(enhancement_group=0.1 * n_e, re_lo=n_s))
        return enhancement, suppression

    @property
    @steady
    def convective_strength(self) -> Array:
        """The value of Cooper's coefficient at which Liu and Winterton's two terms are equal."""
        enhancement, suppression = self.liu_winterton_factors(0.35, 0.055, 0.16)
        return enhancement * self.h_lo / suppression

    def regimes(self) -> Outputs:
        onset = self.dryout_quality
        past = self.is_dry
        return {
            "flow_pattern": flow_pattern.observed(self, past),
            "mechanism": _by_sign(self.h_cooper - self.convective_strength, "convective", "nucleate"),
            "liquid_flow": _by_sign(self.re_l - LAMINAR_BELOW, "laminar", "turbulent"),
            "confinement": _by_sign(self.confinement - CONFINED_ABOVE, "unconfined", "confined"),
            "dryout": _two_way(past, ~np.isnan(onset), "before dryout", "past dryout"),
            "dryout_quality": onset,
            **self.margin.outputs(self.heat_flux),
            **self.wall.outputs(),
            **self.blend_outputs(),
        }

    def refuse_hopeless(self, unanswered: Array, notes: Notes) -> None:
        notes.refuse("no liquid is left at quality 1, and this method needs some", unanswered & (self.quality == 1))

    def caution(self, notes: Notes) -> None:
        if not burnout_margin.has_nothing_to_add(self, notes.already_raised):
            self._caution_dryout(notes, Flag.PAST_BURNOUT, None)
            notes.flag(Flag.PAST_DRYOUT, self.is_dry)
        self._caution_wet_wall(notes)

    def caution_beyond_dryout(self, notes: Notes) -> None:
        self._caution_dryout(notes, Flag.PAST_BURNOUT_ALLOWED_FOR, Flag.ORDINARY_DRYOUT)
        self._caution_wet_wall(notes)
        notes.flag(Flag.IMPLAUSIBLE_WALL, self.is_too_hot() & ~self.is_dry)

    def _caution_dryout(self, notes: Notes, burnout: Flag, ordinary: Flag | None) -> None:
        self.wall.flag(notes, burnout, ordinary)
        self.margin.flag_doubts(notes)
        if any_row(by_film := self.is_dry & self.margin.by_film):
            notes.flag(Flag.DRYOUT_DISPUTED, by_film & dryout.suits_wojtan(self) & ~dryout.by_wojtan(self))

    def _caution_wet_wall(self, notes: Notes) -> None:
        """These flags do not need the margin, which takes most of the time of a long block."""
        t_wall = self.t_saturated + self.superheat
        if Flag.PARTLY_DRY_WALL not in notes.already_raised:
            notes.flag(Flag.PARTLY_DRY_WALL, self.is_stratified)
        if Flag.DRY_TOP_TOO_HOT not in notes.already_raised and any_row(self.horizontal):
            wet = WallCondition(self, False, False, lambda: self.margin.basis, self._dry_htc, self.t_saturated, t_wall)
            wet.flag_dry_top(notes, lambda: self.is_stratified)
        flag_hot_wall(self, t_wall, notes)


def _by_sign(excess: Array, below: str, above: str) -> Labels:
    return _two_way(excess > 0, ~np.isnan(excess), below, above)


def _two_way(is_second: Mask, is_known: Mask, first: str, second: str) -> Labels:
    return Labels(("", first, second), (1 + is_second.astype(np.int8)) * is_known)
