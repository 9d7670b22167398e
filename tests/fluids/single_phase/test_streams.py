"""Single-phase streams, against CoolProp itself."""

import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from ebullio.errors import InputError
from ebullio.fluids.library import stream_fluid


@pytest.mark.parametrize(
    ("name", "theirs", "pressure", "cold", "hot"),
    [
        ("water", "Water", 2e5, 275, 390),
        ("steam", "Water", 2e5, 394, 900),
        ("water", "Water", 25e6, 300, 900),
        ("air", "Air", 101325, 200, 1200),
        ("R-744", "CO2", 8e6, 280, 400),
        ("CO2", "CO2", 1e5, 230, 400),
        ("R134a", "R134a", 1e6, 220, 310),
        ("MEG-30%", "INCOMP::MEG[0.3]", 2e5, 260, 370),
        ("MPG-45%", "INCOMP::MPG[0.45]", 2e5, 250, 370),
    ],
)
def test_it_follows_coolprop(name, theirs, pressure, cold, hot):
    stream, temperatures = stream_fluid(name, pressure), np.linspace(cold, hot, 41)
    enthalpy, cp = (PropsSI(key, "T", temperatures, "P", pressure, theirs) for key in "HC")
    np.testing.assert_allclose(stream.temperature(enthalpy), temperatures, atol=2e-3, rtol=0)
    np.testing.assert_allclose(stream.cp(temperatures), cp, rtol=2e-3)
    everywhere = np.linspace(1, 3000, 5000)
    np.testing.assert_allclose(stream.temperature(stream.enthalpy(everywhere)), everywhere, rtol=1e-10)


def test_the_limits_are_those_of_the_phase():
    water = stream_fluid("water", 101325)
    assert water.limits(300) == pytest.approx((273.16, 373.124, "would freeze", "would boil"), abs=0.01)
    assert water.limits(250) == water.limits(300)
    assert water.limits(400)[::2] == pytest.approx((373.124, "would condense"), abs=0.01)
    brine = stream_fluid("MEG-30%", 2e5).limits(280)
    assert brine[:3] == pytest.approx((PropsSI("T_freeze", "INCOMP::MEG[0.3]"), 373.15, "would freeze"))
    assert stream_fluid("MEG-30%", 2e4).limits(280).words_for_hot == "would boil"


def test_one_phase_runs_straight_on_where_the_whole_fluid_boils():
    water, ends = stream_fluid("water", 101325), np.array([373.12, 373.13])
    assert np.diff(water.enthalpy(ends)) == pytest.approx(2256.5e3, rel=1e-3)
    assert np.diff(water.in_phase(300).enthalpy(np.array([380.0, 390.0]))) == pytest.approx(42156, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "known"),
    [
        ("INCOMP::MEG-30%", "MEG-30%"),
        ("INCOMP::MEG[0.3]", "MEG-30%"),
        ("ethylene glycol 30%", "MEG-30%"),
        ("Water/ethylene-glycol, 30 wt%", "MEG-30%"),
        ("30% propylene glycol", "MPG-30%"),
        ("mpg 32,5 % by mass", "MPG-32.5%"),
        ("MEG 50 vol%", "MEG-52.7278%"),
        ("50% ethylene glycol by volume", "MEG-52.7278%"),
    ],
)
def test_spellings_of_a_glycol(name, known):
    assert stream_fluid(name, 2e5).name == known


@pytest.mark.parametrize(
    ("name", "pressure", "words"),
    [
        ("glycol", 2e5, "as in MEG-30%"),
        ("glycol 30%", 2e5, "as in MEG-30%"),
        ("MEG", 2e5, "as in MEG-30%"),
        ("MPG30", 2e5, "as in MEG-30%"),
        ("MEG-80%", 2e5, "end at 60 %"),
        ("MEG-30%", 2, "unit"),
        ("R454B", 2e5, "cannot be a single-phase stream"),
        ("watter", 2e5, "Did you mean Water"),
        ("water", 0, "above zero"),
        ("water", 1e12, "above the property range"),
    ],
)
def test_bad_input_is_explained(name, pressure, words):
    with pytest.raises(InputError, match=words):
        stream_fluid(name, pressure)


def test_a_warm_run_does_not_import_coolprop():
    stream_fluid("water", 2e5)
    code = "import sys; from ebullio.fluids import library; library.stream_fluid('water', 2e5); print(*sys.modules)"
    assert (
        "CoolProp" not in subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.decode()
    )
