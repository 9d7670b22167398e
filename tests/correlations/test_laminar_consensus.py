"""The consensus of saturated flow boiling in a laminar flow through a confined channel."""

import numpy as np
import pandas as pd
import pytest

import ebullio

pytestmark = pytest.mark.filterwarnings("ignore::ebullio.EbullioWarning")
MICRO = {"fluid": "R1233zd(E)", "t_sat": 313.15, "mass_flux": 300, "diameter": 5e-4, "heat_flux": 3e4, "quality": 0.2}


def test_it_is_the_mean_of_the_methods_for_such_channels():
    members = ("bertsch", "kandlikar_balasubramanian", "mikielewicz", "kim_mudawar")
    mean = np.prod([ebullio.htc(name, **MICRO) for name in members]) ** 0.25
    assert ebullio.htc("consensus", **MICRO) == pytest.approx(mean)
    assert ebullio.predict(MICRO, model="builtin").htc_predicted[0] == pytest.approx(mean, rel=0.02)


@pytest.mark.parametrize(
    "swept", [{"mass_flux": np.geomspace(30, 3000, 4000)}, {"diameter": np.geomspace(2e-4, 8e-3, 4000)}]
)
@pytest.mark.parametrize("fluid", ["R1233zd(E)", "ethanol"])
def test_it_passes_to_the_general_methods_without_a_step(swept, fluid):
    htc = ebullio.htc("consensus", **MICRO | {"fluid": fluid, "orientation": "V", "quality": 0.1} | swept)
    assert np.abs(np.diff(np.log(htc))).max() < 0.015


def test_only_a_method_that_was_not_made_for_a_laminar_liquid_is_flagged():
    def is_flagged(method=None, model=None):
        return "laminar_liquid" in ebullio.predict(MICRO, method, model=model).flag_codes[0]

    assert is_flagged("liu_winterton")
    assert not any((is_flagged("kim_mudawar"), is_flagged("consensus"), is_flagged(model="builtin")))


def test_the_measured_microchannels(measured):
    ebullio.load_properties(measured / "fc77_properties.csv")
    table = pd.read_csv(measured / "microchannel.csv")
    found = ebullio.predict(table, model="builtin")
    assert np.abs(ebullio.predict(table, "consensus").htc_predicted / table.htc - 1).mean() <= 0.8
    assert table.htc.between(found.htc_low, found.htc_high).mean() >= 0.75
    assert found.flag_codes[table.quality < 0.3].str.contains("past_burnout").mean() <= 0.25
