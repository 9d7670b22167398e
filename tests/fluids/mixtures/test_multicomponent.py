import numpy as np
import pytest

from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.fluids.mixtures.multicomponent import Multicomponent
from ebullio.notes import Notes


@pytest.mark.parametrize(
    ("name", "words"), [("R454B", "68.9 % R32"), ("ethanol+water", "UNIFAC"), ("water+MEG", "UNIFAC")]
)
def test_blends_pairs_and_coolants_answer_alike(name, words):
    fluid, notes = DEFAULT_CATALOGUE.find(name), Notes(1)
    assert isinstance(fluid, Multicomponent)
    assert words in fluid.description
    composition = {} if fluid.mass_fractions else {"mass_fraction": np.array([0.5])}
    state = fluid.saturate({"pressure": np.array([2e5]), **composition}, notes)
    assert state.is_blend and not notes.failed[0]
    assert state.glide[0] > 0.5
    assert state.dew_vapour.rho[0] < state.rho_l[0] / 100
