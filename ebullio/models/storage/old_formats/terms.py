"""The start and the domain of the older formats, and the inputs that their files do not name."""

from dataclasses import dataclass, replace

import numpy as np

from ebullio.arrays import Array
from ebullio.conditions.modes import MODES
from ebullio.conditions.targets import CHF
from ebullio.correlations.consensus import dried
from ebullio.correlations.method import Method
from ebullio.features.builders import RECIPES
from ebullio.features.selection import EXPECTED, FeatureSelection
from ebullio.models.parts.domain import Domain, DomainPosition, OnRig, local_reaches
from ebullio.models.parts.local import Expected
from ebullio.models.parts.process import Points
from ebullio.models.parts.views import Start, View
from ebullio.physics.state import State

# The inputs of all trees, in their order.
TREE_INPUTS = {
    mode: [EXPECTED, *names.split()]
    for mode, names in {
        "saturated": "bo nucleate_ratio dryout_distance quality xtt co re_l re_lo p_r pr fr we we_vo bd horizontal "
        "enrichment glide",
        "subcooled": "bo onset_ratio jakob re p_r pr bd horizontal enrichment glide",
        "pool": "chf_share heat_flux p_r pr roughness wall_material molar_mass enrichment glide",
        "burnout": "density_ratio mass_flux diameter we length_ratio start_quality expected_quality shah_y "
        "bowring_quality bowring_length",
    }.items()
}
# The coordinates of the local correction, in their order, with the length scales of format 3.
LENGTHS = {
    "saturated": {"p_r": 1.5, "composition": 0.5, "mass_flux": 1.5, "quality": 0.7},
    "subcooled": {"p_r": 1.5, "composition": 0.5, "mass_flux": 1.5, "subcooling": 1.5},
    "pool": {"p_r": 1.5, "composition": 0.5, "roughness": 1.5},
    "burnout": {"density_ratio": 1.5, "mass_flux": 1.5},
}


@dataclass(frozen=True)
class Blend:
    """A weighted geometric mean of the consensus's members, mixed with the baseline."""

    weight: float  # of the mean; the rest stays with the baseline
    blend: dict[str, float]

    def ln_values(self, state: State, ln_baseline: Array) -> tuple[Array, Array]:
        """The logarithm of the value for a wall that stays wet, and for one that dries."""
        if not self.weight:
            return ln_baseline, ln_baseline
        consensus = RECIPES[state.mode].consensus
        members = dict(zip(consensus.members, consensus.ln_members(state), strict=True))
        mean = np.exp(sum(weight * members[name] for name, weight in self.blend.items() if weight))
        wet, actual = dried(mean, consensus.dry_share(state), consensus.dry_value(state))
        kept = (1 - self.weight) * ln_baseline
        return kept + self.weight * np.log(wet), kept + self.weight * np.log(actual)


@dataclass(frozen=True)
class BlendStart(Start):
    """A start with fitted weights, and a second blend that answers far outside the training data."""

    shared: Blend
    fallback: Blend

    def view(
        self, state: State, baseline: Method, features: FeatureSelection, baseline_value: Array | None = None
    ) -> View:
        target = MODES[state.mode].target
        if target is CHF and not baseline.rising:  # the consensus took the place of such a baseline
            baseline_value = RECIPES[state.mode].consensus.value(state)
        view = Start(is_consensus=False).view(state, baseline, features, baseline_value)
        ln_baseline = target.ln_value(state, view.baseline)
        wet, start = (target.response(state, side) for side in self.shared.ln_values(state, ln_baseline))
        fallback = target.response(state, self.fallback.ln_values(state, ln_baseline)[1])
        return replace(view, start=start, wet=wet, fallback=fallback)

    @property
    def fallback_words(self) -> str:
        return "consensus" if self.fallback.weight else "baseline"

    def name(self, baseline: Method) -> str:
        if self.shared.weight in (0, 1):
            return "consensus" if self.shared.weight else baseline.id
        return f"a blend of the consensus and {baseline.id}"

    @property
    def has_baseline(self) -> bool:
        return self.shared.weight < 1


class SectionDomain(Domain):
    """Each test section has a local correction of its own, and so counts as a rig."""

    def on_rig(self, state: State, coordinates: dict[str, Array]) -> OnRig:
        section, weight = self._nearest_section(state, coordinates, local_reaches(state.mode))
        spans = np.array([own.box.ln_heat_flux for own in self.sections] or [self.box.ln_heat_flux])
        return OnRig(section, weight, np.zeros(state.size, dtype=np.intp), spans.T[:, section])


def section_points(at: Expected, place: DomainPosition) -> Points:
    """The rows as a section's correction sees them. Their `rise` is the expected response itself."""
    state = at.state
    zero = np.zeros(state.size)
    z = np.column_stack([zero + place.coordinates[name] / length for name, length in LENGTHS[state.mode].items()])
    return Points(z, place.rig.kind, at.response, at.view.dry_share, zero + RECIPES[state.mode].unsteady(state) > 0)
