"""Each expected value is worked out apart from the march."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad
from scipy.optimize import brentq

import ebullio
from tests.samples import options, without

TUBE = {"fluid": "R134a", "t_sat": 278.15, "quality": 0.1, "mass_flux": 300, "diameter": 0.008, "steps": 60}
FLAT = TUBE | {"pressure_drop": False}
FLOW = 300 * np.pi / 4 * 0.008**2
WATER = {"secondary_fluid": "water", "secondary_t_inlet": 290.15, "secondary_mass_flow": 0.15, "outer_htc": 8000}
PLATE = {"fluid": "R1233zd(E)", "t_sat": 318.15, "subcooling": 3, "mass_flow": 0.012, "channels": 40, "length": 0.04}
PLATE |= {"width": 5e-4, "height": 2e-3, "fin_thickness": 4e-4, "base_thickness": 2e-3, "wall_conductivity": 200}


def r134a(name, *state):
    return PropsSI(name, *state, "R134a")


LATENT = r134a("H", "T", 278.15, "Q", 1) - r134a("H", "T", 278.15, "Q", 0)


@pytest.fixture
def constant():
    ebullio.saturated(id="constant")(lambda flow: 4000 + 0 * flow.heat_flux)
    return "constant"


@pytest.mark.parametrize("arrangement", ["counter", "parallel"])
def test_a_constant_coefficient_gives_the_effectiveness_of_the_textbook(constant, arrangement):
    capacity = 0.15 * PropsSI("C", "T", 289.3, "P", 101325, "Water")
    ntu = np.pi * 0.008 * 1.5 / (1 / 4000 + 1 / 8000) / capacity
    found = ebullio.channel(**FLAT, **WATER, arrangement=arrangement, length=1.5, method=constant).summary
    assert found["duty"] == pytest.approx(-np.expm1(-ntu) * capacity * 12, rel=5e-4)
    assert found["reached"] == pytest.approx(1.5)


def test_the_length_is_the_quadrature_of_the_energy_balance():
    def metres(quality):
        point = without(TUBE, "steps") | {"quality": quality}
        flux = brentq(lambda q: q / ebullio.htc("liu_winterton", **point, heat_flux=q) + q / 5000 - 8, 1e3, 1e5)
        return FLOW * LATENT / (np.pi * 0.008 * flux)

    found = ebullio.channel(**FLAT, t_source=286.15, outer_htc=5000, outlet_quality=0.6).summary
    assert found["length"] == pytest.approx(quad(metres, 0.1, 0.6)[0], rel=5e-4)
    assert found["last_quality"] == pytest.approx(0.6, abs=1e-6)


@pytest.mark.parametrize("arrangement", ["counter", "parallel"])
def test_both_streams_balance_into_superheated_vapour_and_rating_undoes_sizing(arrangement):
    sized = ebullio.channel(**TUBE, **WATER, arrangement=arrangement, outlet_superheat=3)
    summary, table = sized.summary, sized.table
    leaving = table.pressure.iloc[-1]
    assert summary["t_outlet"] == pytest.approx(r134a("T", "P", leaving, "Q", 1) + 3, abs=0.01)
    gained = FLOW * (r134a("H", "P", leaving, "T", summary["t_outlet"]) - r134a("H", "T", 278.15, "Q", 0.1))
    lost = -0.15 * np.diff(PropsSI("H", "T", [290.15, summary["secondary_t_outlet"]], "P", 101325, "Water"))[0]
    assert [gained, lost] == pytest.approx([summary["duty"]] * 2, rel=1e-3)
    assert np.trapezoid(table.heat_flux, table.position) * np.pi * 0.008 == pytest.approx(gained, rel=3e-3)
    assert list(table.t_source - table.t_bulk) == pytest.approx(
        list(table.heat_flux * (1 / 8000 + 1 / table.htc)), abs=1e-3
    )
    assert list(table.regime.drop_duplicates())[-2:] == ["dry wall", "superheated vapour"]
    rated = ebullio.channel(**TUBE, **WATER, arrangement=arrangement, length=summary["length"]).summary
    assert rated["t_outlet"] == pytest.approx(summary["t_outlet"], abs=0.02)


def test_it_converges_as_the_step_shrinks():
    coarse, middle, fine = (
        ebullio.channel(**TUBE | {"steps": steps}, t_wall=284, outlet_superheat=2).length for steps in (20, 100, 600)
    )
    assert abs(middle / fine - 1) < min(0.005, abs(coarse / fine - 1))


def test_a_heat_flux_finds_its_length_and_goes_past_dryout_only_if_told():
    sized = ebullio.channel(**FLAT, heat_flux=2e4, outlet_quality=1)
    assert sized.length == pytest.approx(0.9 * FLOW * LATENT / (np.pi * 0.008 * 2e4), rel=1e-4)
    assert "dryout begins" in ebullio.channel(**FLAT, heat_flux=2e4, length=1.05 * sized.length).stopped
    beyond = ebullio.channel(**FLAT, heat_flux=2e4, length=1.05 * sized.length, past_dryout="wojtan")
    enthalpy = r134a("H", "T", 278.15, "Q", 1) + 0.045 * LATENT
    assert beyond.summary["t_outlet"] == pytest.approx(
        r134a("T", "P", beyond.table.pressure[0], "H", enthalpy), abs=0.02
    )


def test_a_mixture_grows_leaner_and_warmer():
    feed = {"fluid": "ethanol+water", "mass_fraction": 0.3, "pressure": 1.5e5, "t_inlet": 360, "mass_flux": 150}
    table = ebullio.channel(**feed, diameter=0.02, t_wall=385, outlet_quality=0.3, steps=20, pressure_drop=False).table
    boiling = table[table.quality > 0]
    assert boiling.liquid_mole_fraction.is_monotonic_decreasing
    bubble = ebullio.bubble_point("ethanol+water", pressure=1.5e5, mole_fraction=boiling.liquid_mole_fraction)
    assert list(boiling.t_bulk) == pytest.approx(list(bubble.temperature), abs=0.02)


def test_a_cold_plate_by_hand(constant):
    found = ebullio.channel(**without(PLATE, "subcooling"), quality=0, power=300, method=constant, pressure_drop=False)
    reach = 2e-3 * np.sqrt(2 * 4000 / (200 * 4e-4))
    efficiency = np.tanh(reach) / reach
    rise = 300 / (40 * 0.04) / (4000 * (5e-4 + 2 * efficiency * 2e-3)) + 300 / (40 * 9e-4 * 0.04) * 2e-3 / 200
    summary = found.summary
    assert (summary["fin_efficiency"], summary["duty"]) == pytest.approx((efficiency, 300))
    assert (summary["hottest_base"] - 318.15, summary["thermal_resistance"]) == pytest.approx(
        (rise, rise / 300), rel=1e-4
    )
    by_flux = ebullio.channel(**PLATE, heat_flux=300 / (40 * 9e-4 * 0.04))
    assert by_flux.summary["duty"] == pytest.approx(300)


def test_parallel_channels_whose_pressure_drop_falls_with_flow_are_flagged():
    cold = PLATE | {"fluid": "water", "t_sat": 373.15, "subcooling": 70, "power": 2000, "steps": 40}
    flags, drops = zip(
        *(
            (" ".join(s["flags"]), s["pressure_drop"])
            for s in (ebullio.channel(**cold | {"mass_flow": m}).summary for m in (0.0055, 0.006, 0.02))
        ),
        strict=True,
    )
    assert drops[1] < drops[0]
    assert ["share it unevenly" in text for text in flags] == [True, True, False]


def test_the_spread_and_a_models_interval_surround_the_length():
    job = FLAT | {"t_source": 288.15, "outer_htc": 5000, "outlet_quality": 0.6}
    spread = ebullio.channel(**job, method="all").summary["spread"]
    assert spread["methods"]["shah_2022"] == pytest.approx(ebullio.channel(**job, method="shah_2022").length, rel=2e-3)
    assert (spread["of"], spread["high"]) == ("length", max(spread["methods"].values()))
    modelled = ebullio.channel(**job, model="builtin").summary
    assert 1.05 * modelled["interval"]["low"] < modelled["length"] < modelled["interval"]["high"] / 1.05
    assert not any("leaves out" in text for text in modelled["flags"])


def test_a_models_interval_covers_the_dry_wall_by_the_spread_of_its_methods():
    job = FLAT | {"steps": 40, "t_source": 288.15, "outer_htc": 5000, "outlet_quality": 1, "model": "builtin"}
    found, abrupt = ebullio.channel(**job), ebullio.channel(**job, past_dryout="dougall_rohsenow")
    assert found.summary["interval"]["low"] < found.length < abrupt.length < found.summary["interval"]["high"]
    assert "dry_interval" in found.summary["flag_codes"]
    dry = found.table[found.table.regime == "dry wall"]
    assert ((dry.htc_low < dry.htc) & (dry.htc < dry.htc_high)).all()


def test_a_spread_says_how_much_dry_wall_it_leaves_out():
    found = ebullio.channel(
        **FLAT | {"steps": 40}, t_source=288.15, outer_htc=5000, outlet_superheat=3, method="all"
    ).summary
    [caution] = (text for text in found["flags"] if "leaves out" in text)
    stated = float(caution.partition(" %")[0].split()[-1])
    assert stated == pytest.approx(100 * (1 - found["dryout"] / found["length"]), abs=2)


def test_several_solutions_are_flagged_and_the_lowest_is_taken():
    @ebullio.saturated()
    def folded(flow):
        return np.where(flow.heat_flux < 8e3, 1000.0, 5000.0)

    table = ebullio.channel(**FLAT, t_wall=283.15, length=0.5, method="folded").table
    assert list(table.heat_flux) == pytest.approx([5000] * len(table), rel=1e-4)
    assert table["flags"].str.contains("several heat fluxes").all()


def test_a_channel_far_longer_than_needed_ends_at_the_sources_temperature():
    found = ebullio.channel(**FLAT | {"steps": 20}, t_wall=288.15, length=100)
    assert (found.stopped, found.summary["reached"]) == ("", pytest.approx(100))
    assert found.summary["t_outlet"] == pytest.approx(288.15, abs=0.01)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"t_wall": 270, "length": 1}, "no warmer than the fluid"),
        ({"t_wall": 290, "heat_flux": 1e4, "length": 1}, "not by heat_flux and t_wall"),
        ({"t_source": 290, "length": 1}, "also needs outer_htc"),
        ({"t_wall": 290, "length": 1, "outlet_quality": 0.5}, "ends by one of"),
        ({"t_wall": 290, "outlet_quality": 0.05}, "cannot be reached by heating"),
        ({"power": 500, "outlet_quality": 0.5}, "needs a length"),
        (WATER | {"secondary_t_inlet": 390, "length": 1}, "would boil"),
        (WATER | {"secondary_mass_flow": 0.01, "outlet_quality": 0.8}, "pinch.*would freeze"),
        ({"power": 500, "length": 1, "fin_thickness": 1e-3}, "a cold plate also needs width"),
    ],
)
def test_what_cannot_be_done_names_its_cause(given, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.channel(**TUBE, **given)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"t_wall": 285, "outlet_superheat": 20}, "there is a pinch"),
        (WATER | {"t_sat": 258.15, "secondary_t_inlet": 275.15, "length": 3}, "would freeze"),
    ],
)
def test_what_was_computed_is_kept(cli, tmp_path, given, cause):
    assert cli(f"channel {options(TUBE | given, orientation='H')} -o kept.csv").refuses(cause, "are kept")
    assert len((tmp_path / "kept.csv").read_text().splitlines()) > 20


def test_drying_never_cools_the_wall_better():
    table = ebullio.channel(**TUBE, **WATER, outlet_quality=0.99, method="gungor_winterton_1987").table
    first_dry = (table.regime == "dry wall").idxmax()
    assert table.htc[first_dry] <= 1.001 * table.htc[first_dry - 1]


def test_a_plates_thickness_in_bare_millimetres_is_refused():
    with pytest.raises(ebullio.InputError, match=r"fin_thickness 0\.4 m is not plausible"):
        ebullio.channel(**PLATE | {"fin_thickness": 0.4}, power=300)


@pytest.mark.parametrize(("name", "theirs"), [("air", "Air"), ("MEG-30%", "INCOMP::MEG[0.3]")])
def test_air_and_glycol_give_up_what_the_fluid_takes(name, theirs):
    found = ebullio.channel(**FLAT, **WATER | {"secondary_fluid": name, "secondary_mass_flow": 0.3}, outlet_quality=0.5)
    enthalpies = PropsSI("H", "T", [found.summary["secondary_t_outlet"], 290.15], "P", 101325, theirs)
    assert 0.3 * np.diff(enthalpies)[0] == pytest.approx(0.4 * FLOW * LATENT, rel=1e-3)


@pytest.mark.parametrize("length", [1, 1.5])
def test_a_wall_that_dries_is_followed_to_the_outlet_at_its_given_temperature(length):
    tube = {"fluid": "ethanol", "pressure": 2e5, "t_inlet": 350, "mass_flux": 300, "diameter": 0.006, "t_wall": 383.15}
    found = ebullio.channel(**tube, length=length, steps=60)
    assert (found.stopped, found.summary["reached"]) == ("", pytest.approx(length))
    assert not found.table["flags"].str.contains("no heat flux fits").any()
    assert found.summary["dryout"] == pytest.approx(0.92, abs=0.03)
