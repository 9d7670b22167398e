"""What a fluid is decides its physics, however its name is spelt."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.fluids.families import Family, families_from_text
from ebullio.physics.burnout.margin import Basis

TUBE = {"diameter": 0.008, "orientation": "H", "pressure": 6e5, "mass_flux": 300}
POOL = {"pressure": 6e5, "heat_flux": 3e4}
# A blend, its two components, and the first one's mass fraction by ASHRAE Standard 34.
TWINS = [
    ("R454C", "R32", "R1234yf", 0.215),
    ("R436A", "propane", "isobutane", 0.56),
    ("R432A", "propylene", "DimethylEther", 0.8),
]


def spellings(blend, first, second, share):
    return [
        {"fluid": blend},
        {"fluid": f"{first}+{second}", "mass_fraction": share},
        {"fluid": f"{second}+{first}", "mass_fraction": 1 - share},
    ]


@pytest.mark.parametrize("twin", TWINS, ids=lambda twin: twin[0])
def test_a_blend_and_its_pair_need_the_same_evaporator(twin):
    duty = TUBE | {"quality": 0.2, "outlet_quality": 0.999, "pressure_drop": False}
    t_wall = ebullio.saturation(twin[0], pressure=6e5).t_sat + 14
    blend, *pairs = (ebullio.channel(**name, **duty, t_wall=t_wall).summary for name in spellings(*twin))
    for pair in pairs:
        assert pair["methods"] == blend["methods"]
        assert (pair["methods"]["past_dryout"], pair["burnout_basis"]) == ("wojtan", Basis.WOJTAN)
        # A pair has the properties of the local liquid and vapour, and a blend those of its feed.
        assert pair["length"] == pytest.approx(blend["length"], rel=0.1)


@pytest.mark.parametrize("twin", TWINS, ids=lambda twin: twin[0])
def test_a_blend_and_its_pair_get_the_same_variants_and_trust(twin):
    flow = TUBE | {"quality": 0.3, "heat_flux": 1e4}
    blend, pair, _ = spellings(*twin)
    pools = [ebullio.htc("stephan_abdelsalam", **name, **POOL) for name in (blend, pair)]
    assert pools[1] == pytest.approx(pools[0], rel=0.1)
    assert "fluid (" not in ebullio.predict(pair | flow, "wojtan")["flags"][0]
    rows = [ebullio.predict(name | flow, model="builtin").iloc[0] for name in (blend, pair)]
    assert rows[1].interval_basis == rows[0].interval_basis
    assert rows[1].dryout_quality == pytest.approx(rows[0].dryout_quality, abs=0.02)


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("R134a+propane", Family.HALOCARBON),
        ("R32+CO2", Family.HALOCARBON),
        ("R455A", Family.HALOCARBON),
        ("CO2+propane", Family.HYDROCARBON),
        ("nitrogen+oxygen", Family.CRYOGEN),
        ("air", Family.CRYOGEN),
        ("ethanol+water", Family.OTHER),
        ("ethanol+benzene", Family.OTHER),
    ],
)
def test_the_family_of_a_mixture(name, family):
    assert DEFAULT_CATALOGUE.find(name, "ideal").family is family


def test_the_texts_that_models_have_stored_are_understood():
    assert families_from_text("mixture of halocarbon") == {Family.HALOCARBON}
    assert families_from_text("mixture of halocarbon and hydrocarbon") == {Family.HALOCARBON}
    assert families_from_text("mixture of alcohol and water") == {Family.ALCOHOL, Family.WATER}


@pytest.mark.parametrize(
    ("pair", "share", "pure"), [("CO2+R32", 0, "R32"), ("water+ethanol", 1, "water"), ("MEG+water", 0, "water")]
)
def test_a_pair_with_none_of_one_component_is_the_other(pair, share, pure):
    duty = TUBE | {"quality": 0.2, "heat_flux": 2e4, "length": 1.0}
    found, expected = (
        ebullio.channel(**name, **duty).summary for name in ({"fluid": pair, "mass_fraction": share}, {"fluid": pure})
    )
    for key in ("methods", "burnout_basis", "critical_power_ratio"):
        assert found[key] == expected[key]


def load_table(substance, name, **more):
    pressure = np.geomspace(3e5, 12e5, 9)
    liquid = {"t_sat": "T", "rho_l": "D", "mu_l": "V", "k_l": "L", "cp_l": "C", "sigma": "I", "h_l": "H"}
    vapour = {"rho_v": "D", "mu_v": "V", "k_v": "L", "cp_v": "C", "h_v": "H"}
    table = pd.DataFrame({"fluid": name, "pressure": pressure, **more})
    for quality, keys in enumerate((liquid, vapour)):
        for column, key in keys.items():
            table[column] = PropsSI(key, "P", pressure, "Q", quality, substance)
    p_crit, t_crit, molar_mass = (PropsSI(key, substance) for key in ("pcrit", "Tcrit", "M"))
    table.assign(p_crit=p_crit, t_crit=t_crit, molar_mass=1e3 * molar_mass).to_csv("own.csv", index=False)
    ebullio.load_properties("own.csv")


def by_every_method(fluid):
    """The predictions in each mode, side by side."""
    duct = TUBE | {"fluid": fluid, "orientation": "V", "mass_flux": 1500}
    points = [
        POOL | {"fluid": fluid},
        duct | {"quality": 0.1, "heat_flux": 1e5},
        duct | {"subcooling": 10, "heat_flux": 1e6},
        duct | {"inlet_quality": -0.02, "heated_length": 1.0},
    ]
    return pd.concat([ebullio.predict(point, "all").filter(regex="^(htc|chf)_(?!basis)") for point in points], axis=1)


@pytest.mark.parametrize(("name", "more"), [("H2O", {}), ("feed", {"family": "water"})])
def test_a_table_of_water_is_water_by_its_name_or_its_family(name, more):
    expected = by_every_method("water").drop(columns="htc_groeneveld")  # a table has no superheated vapour
    load_table("Water", name, **more)
    pd.testing.assert_frame_equal(by_every_method(name).drop(columns="htc_groeneveld"), expected, rtol=0.01)


def test_a_table_that_is_only_named_water_is_not_water():
    load_table("R134a", "mine")
    expected = by_every_method("mine")
    load_table("R134a", "Water")
    pd.testing.assert_frame_equal(by_every_method("Water"), expected)


def test_a_method_may_declare_its_fluids_in_any_spelling():
    @ebullio.pool(fluids=("propane", "r-134a", "water+EtOH"))
    def mine(pool):
        return pool.h_cooper

    rows = {"fluid": ["R290", "R134a", "ethanol+water", "R32"], "mole_fraction": [None, None, 0.5, None]}
    flags = ebullio.predict(pd.DataFrame(rows | POOL), "mine")["flags"]
    assert list(flags.str.contains("outside range: fluid")) == [False, False, False, True]
