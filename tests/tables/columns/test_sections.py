"""Test sections that are no round tube: by a heated diameter, or by a word."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.tables.reading import ReadOptions, read_chunks
from tests.samples import FLOW, SUBCOOLED, example, options

INLET = {"fluid": "water", "pressure": 7e6, "mass_flux": 2000, "heated_length": 2, "t_inlet": 533.15}
BY_WALLS = {"annulus_inner": 0.010, "annulus_outer": 0.015, "heated_wall": "inner"}
BY_DIAMETERS = {"diameter": 0.005, "heated_diameter": 0.0125}  # (15² − 10²)/10 mm
ANSWER = ["chf_predicted", "chf_low", "chf_high", "outlet_quality_predicted", "flags", "interval_basis"]


def burnout(*sections):
    return ebullio.predict([INLET | section for section in sections], model="builtin_chf")


def without(row, *names):
    return {name: value for name, value in row.items() if name not in names}


def test_a_heated_diameter_enters_the_heat_balance():
    found = burnout(BY_DIAMETERS).iloc[0]
    liquid, vapour = (PropsSI("H", "P", 7e6, "Q", quality, "Water") for quality in (0, 1))
    outlet = PropsSI("H", "P", 7e6, "T", 533.15, "Water") + 4 * found.chf_predicted * 2 / (2000 * 0.0125)
    assert found.outlet_quality_predicted == pytest.approx((outlet - liquid) / (vapour - liquid), abs=1e-3)
    assert "round tubes" in found["flags"]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("geometry,D_hyd [mm],D_heated [mm]", "5,12.5"),
        ("geometry,D_e [mm],D_h [mm]", "5,12.5"),
        ("Shape,D_h [mm],D_e [mm]", "5,12.5"),
        ("Test section,Dh_mm,De_mm", "12.5,5"),
        ("geometry,hydraulic diameter (mm),D_h (mm)", "5,12.5"),
        ("geometry,D_h [mm],D_he [mm]", "5,12.5"),
        ("geometry,equivalent diameter [mm],heated equivalent diameter [mm]", "5,12.5"),
    ],
)
def test_an_annulus_in_a_file_is_answered_as_by_its_dimensions(cli, headers, cells):
    Path("t.csv").write_text(f"{headers}\ntube,5,5\nannulus,{cells}")
    assert cli(f"predict t.csv {options(INLET)} --model builtin_chf -o out.parquet").code == 0
    pd.testing.assert_frame_equal(
        pd.read_parquet("out.parquet")[ANSWER], burnout({"diameter": 0.005}, BY_WALLS)[ANSWER], check_dtype=False
    )


def test_zhaos_layout_is_read_whatever_its_first_chunk_holds():
    Path("t.csv").write_text(
        "id,author,geometry,pressure [MPa],mass_flux [kg/m2-s],x_e_out [-],D_e [mm],D_h [mm],length [mm],"
        "chf_exp [MW/m2]\n1,A,tube,7,2000,0.1,8,8,900,3.5\n2,B,plate,0.2,1500,-0.03,15,120,10,6"
    )
    _, later = read_chunks(Path("t.csv"), ReadOptions(constants={"fluid": "water"}), 1)
    assert [later.columns[name][0] for name in ("diameter", "heated_diameter", "chf")] == [0.015, 0.12, 6e6]
    assert list(later.columns["geometry"].texts()) == ["plate"]


def test_d_e_beside_an_inner_diameter_is_not_read():
    table = ebullio.predict([without(FLOW, "diameter") | {"D_i [mm]": 6, "D_e [mm]": 8}])
    assert (table.diameter[0], "heated_diameter" in table) == (0.006, False)


@pytest.mark.parametrize("words", ["Annulus", "ｐｌａｔｅ", "rod_bundle", "5x5 bundle", "rectangular channel"])
def test_a_word_alone_flags_the_row_and_widens_its_interval(words):
    found = burnout(*({"diameter": 0.005, "shape": shape} for shape in ("round tube", words)))
    tube, other = found.chf_high / found.chf_predicted
    assert other == pytest.approx(1.5 * tube)
    assert ["round tubes" in flags for flags in found["flags"]] == [False, True]
    assert "all its walls are taken as heated" in ebullio.predict([FLOW | {"geometry": words}])["flags"][0]


def test_a_model_that_learned_from_a_shape_is_not_widened_for_it():
    table = example("burnout").assign(geometry="rod bundle")
    model = ebullio.Surrogate(n_estimators=5).fit(table)
    assert "widened" not in " ".join(ebullio.predict(table, model=model)["flags"])


def test_other_words_are_no_shape():
    assert "geometry is not understood" in ebullio.predict([FLOW | {"geometry": "helical coil"}])["flags"][0]
    assert list(ebullio.predict([FLOW | {"geometry": "V"}]).orientation) == ["V"]
    assert "geometry" not in ebullio.predict([FLOW | {"shape": "cosine"}])


@pytest.mark.parametrize("point", [FLOW, SUBCOOLED | {"mass_flux": 50.0, "heat_flux": 2e4}])
@pytest.mark.parametrize("section", [BY_DIAMETERS | {"geometry": "annulus"}, BY_WALLS | {"heated_wall": None}])
def test_every_method_sees_the_same_annulus(point, section):
    point = without(point, "diameter")
    found, expected = (
        ebullio.predict([point | given], "all").filter(like="htc_")
        for given in (section | {"heated_diameter": 0.0125}, BY_WALLS)
    )
    pd.testing.assert_frame_equal(found, expected)


def test_a_power_and_a_flow_rate_take_the_annulus_own_areas():
    totals = without(FLOW, "heat_flux", "mass_flux") | {"power": 1000, "heated_length": 2, "mass_flow": 0.03}
    annulus, bundle, unnamed = ebullio.predict(
        [totals | BY_DIAMETERS | {"geometry": words} for words in ("annulus", "rod bundle", "")]
    ).itertuples()
    assert annulus.heat_flux == pytest.approx(1000 / (np.pi * 0.010 * 2))
    assert annulus.mass_flux == pytest.approx(0.03 / (np.pi / 4 * (0.015**2 - 0.010**2)))
    assert "needs the flow area" in bundle.error
    assert unnamed.heat_flux == pytest.approx(1000 / (0.4 * np.pi * 0.005 * 2))
    assert "a round tube's flow area" in unnamed.flags


def test_a_channel_takes_a_heated_diameter(cli):
    job = "channel --fluid water --pressure 7e6 --quality 0.1 --mass-flux 500 --power 5000 --length 1 --json"
    found, expected = (cli(f"{job} {options(s)}").json for s in (BY_DIAMETERS | {"geometry": "annulus"}, BY_WALLS))
    assert found["hottest_wall"] == pytest.approx(expected["hottest_wall"])
    assert found["positions"][-1]["heat_flux"] == pytest.approx(5000 / (np.pi * 0.010))
    assert cli(f"{job} --diameter 5mm --geometry plate").refuses("needs the flow area")


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ({"diameter": 0.005, "heated_diameter": 0.004}, "at least the hydraulic diameter"),
        (BY_WALLS | {"heated_diameter": 0.00833}, "heated_wall or heated_fraction gives 0.0125 m"),
        (BY_DIAMETERS | {"heated_fraction": 0.8}, "heated_wall or heated_fraction gives 0.00625 m"),
    ],
)
def test_a_heated_diameter_that_does_not_fit_is_refused(section, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.chf("bowring", **INLET, **section)


@pytest.mark.parametrize("header", ["D_e,D_h", "D_e [mm],D_h [mm]"])
def test_both_diameters_take_their_units_from_the_row_below(header):
    Path("t.csv").write_text(f"G,{header}\nkg/m2s,mm,mm\n2000,5,12.5")
    [row] = ebullio.read_table("t.csv").itertuples()
    assert (row.diameter, row.heated_diameter) == (0.005, 0.0125)
