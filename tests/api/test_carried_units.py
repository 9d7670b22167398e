"""Units that Python objects carry are converted, and never stripped."""

import ht
import numpy as np
import pandas as pd
import pint
import pint_pandas
import polars as pl
import pytest
import xarray as xr

import ebullio
from ebullio.tables.columns.quantities import COLUMNS
from ebullio.tables.units.carried import to_si
from tests.samples import FLOW, POOL, SUBCOOLED, small, without

UNITS = pint.UnitRegistry(system="imperial")
UNITS.formatter.default_format = "~L"
Q = UNITS.Quantity
WATER = {"fluid": "water", "pressure": 2e5}
COOPER = [ht.Cooper(2e5, 22.064e6, 18.015268, q=q) for q in (4e5, 9e5)]
KILOWATTS = np.array([400.0, 900.0])


class WithUnit(np.ndarray):
    unit = "kW / m2"


HEAT_FLUXES = {
    "quantity": Q(KILOWATTS, "kW/m**2"),
    "application registry": pint.Quantity([40, 90], "W/cm**2"),
    "pint-pandas": pd.Series(KILOWATTS, dtype="pint[kW/m**2]"),
    "pint array": pint_pandas.PintArray(KILOWATTS, "kW/m**2"),
    "list": [Q(400, "kW/m**2"), pint.Quantity(0.9, "MW/m**2")],
    "tuple": (Q(400, "kW/m**2"), "0.9 MW/m2"),
    "object series": pd.Series([Q(400, "kW/m**2"), Q(90, "W/cm**2")], dtype=object),
    "polars objects": pl.Series([Q(400, "kW/m**2"), Q(90, "W/cm**2")], dtype=pl.Object),
    "quantified": xr.DataArray(Q(KILOWATTS, "kW/m**2"), dims="run"),
    "attribute": xr.DataArray(KILOWATTS, dims="run", attrs={"units": "kW m-2"}),
    "dequantified": xr.DataArray(KILOWATTS, dims="run", attrs={"units": "kilowatt / meter ** 2"}),
    "unit object": xr.DataArray(KILOWATTS, dims="run", attrs={"units": UNITS.Unit("kW/m**2")}),
    "masked": Q(np.ma.array(KILOWATTS), "kW/m**2"),
    "subclass": KILOWATTS.view(WithUnit),
}


@pytest.mark.filterwarnings("error::pint.UnitStrippedWarning")
@pytest.mark.parametrize("kind", HEAT_FLUXES)
def test_every_container_keeps_its_unit(kind):
    at = WATER | {"heat_flux": HEAT_FLUXES[kind]}
    found = ebullio.htc("cooper", **at)
    assert isinstance(found, np.ndarray)
    np.testing.assert_allclose(found, COOPER, rtol=1e-5)
    table = ebullio.predict(at, "cooper")
    np.testing.assert_allclose(table[["heat_flux", "htc_predicted"]].T, [[4e5, 9e5], COOPER], rtol=1e-5)


@pytest.mark.parametrize("name", [name for name, column in COLUMNS.items() if column.unit not in (None, "", "deg")])
def test_every_column_takes_its_si_unit_and_refuses_another(name):
    unit = COLUMNS[name].unit
    spelt = unit.removesuffix(" difference").replace("m2K", "m2/K").replace("m2s", "m2/s")
    assert to_si(Q(1, spelt.replace("m2", "m**2").replace("m3", "m**3")), unit)(7.0) == pytest.approx(7)
    for wrong in ("ampere", "dimensionless", "mol"):
        with pytest.raises(ebullio.InputError, match="does not convert"):
            to_si(Q(1, wrong), unit)


@pytest.mark.parametrize(
    ("name", "given", "si"),
    [
        ("t_sat", Q(100, "degC"), 373.15),
        ("t_sat", Q(212, "degF"), 373.15),
        ("t_sat", xr.DataArray(100, attrs={"units": "degree_Celsius"}), 373.15),
        ("subcooling", Q(10, "delta_degC"), 10),
        ("subcooling", Q(18, "delta_degF"), 10),
        ("subcooling", Q(10, "K"), 10),
        ("subcooling", xr.DataArray(10, attrs={"units": "degC"}), 10),
        ("subcooling", xr.DataArray(10, attrs={"units": "delta_degree_Celsius"}), 10),
        ("htc", Q(2, UNITS.kW / UNITS.m**2 / UNITS.degC), 2000),
        ("contact_angle", Q(np.pi / 4, "rad"), 45),
        ("heated_fraction", Q(30, "percent"), 0.3),
    ],
)
def test_temperatures_differences_angles_and_shares(name, given, si):
    assert ebullio.predict(SUBCOOLED | {name: given})[name][0] == pytest.approx(si, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "given", "words"),
    [
        ("heat_flux", Q(400, "kW"), "'kilowatt' does not convert to W/m2"),
        ("heat_flux", xr.DataArray([400.0], attrs={"units": "kg"}), "does not convert"),
        ("heat_flux", xr.DataArray([400.0], attrs={"units": "nonsense"}), "unknown"),
        ("heat_flux", [Q(400, "kW/m**2"), 900], "900 has none"),
        ("pressure", xr.DataArray(1, attrs={"units": "barg"}), "gauge"),
        ("subcooling", Q(10, "degC"), "use delta_degree_Celsius"),
        ("subcooling", [Q(10, "K"), Q(10, "degC")], "use delta_degree_Celsius"),
        ("t_sat", Q(100, "delta_degC"), "is a difference"),
        ("heated_fraction", Q(0.3, "m"), "plain number"),
        ("contact_angle", Q(60, ""), "does not convert"),
    ],
)
def test_a_wrong_unit_is_refused(name, given, words):
    for call in (lambda at: ebullio.htc("liu_winterton_subcooled", **at), ebullio.predict):
        with pytest.raises(ebullio.InputError, match=f"{name}.*{words}"):
            call(SUBCOOLED | {name: given})


def test_properties_methods_and_channels_take_quantities():
    assert ebullio.saturation("water", t_sat=Q(100, "degC")).pressure == pytest.approx(101418, rel=1e-4)
    bubble = ebullio.bubble_point("ethanol+water", Q(1, "atm"), mole_fraction=Q(30, "percent"))
    assert bubble.temperature == pytest.approx(354.8, abs=0.1)
    listed = ebullio.methods(fluid="water", pressure=Q(2, "bar"), heat_flux=Q(400, "kW/m**2"))
    assert listed.htc["cooper"] == pytest.approx(COOPER[0], rel=1e-5)

    tube = {"fluid": "ethanol", "pressure": 2e5, "mass_flux": 300}
    plain = ebullio.channel(**tube, t_inlet=340, diameter=0.006, heat_flux=8e4, length=1).table
    profile = xr.Dataset(
        {"heat_flux": ("z", [80, 80], {"units": "kW/m2"})}, {"z": ("z", [0, 1000], {"units": "millimeter"})}
    )
    for heat_flux in (Q(8, "W/cm**2"), profile, pl.LazyFrame({"position": [0, 1], "heat_flux": [8e4, 8e4]})):
        found = ebullio.channel(
            **tube, t_inlet=Q(66.85, "degC"), diameter=Q(6, "mm"), heat_flux=heat_flux, length=Q(100, "cm")
        )
        np.testing.assert_allclose(found.table.t_wall, plain.t_wall)


def test_studies_read_pint_columns():
    table = small()
    carried = table.assign(
        htc=(table.htc / 1e3).astype("pint[kW/m**2/K]"), diameter=(table.diameter * 1e3).astype("pint[mm]")
    )
    pd.testing.assert_frame_equal(ebullio.build_features(carried), ebullio.build_features(table))
    found, plain = (ebullio.explain(t, method="chen") for t in (carried, table))
    np.testing.assert_allclose(found.data.measured, table.htc)
    np.testing.assert_allclose(found.baseline, plain.baseline)


def test_records_of_quantities_and_a_missing_cell():
    rows = [WATER | {"heat_flux": Q(400, "kW/m**2")}, WATER | {"heat_flux": Q(90, "W/cm**2")}, WATER]
    gap = pd.DataFrame(WATER | {"heat_flux": pd.Series([400, 900, None], dtype="pint[kW/m**2]")})
    for table in (rows, gap):
        found = ebullio.predict(table, "cooper")
        np.testing.assert_allclose(found.htc_predicted, [*COOPER, np.nan], rtol=1e-5)
        assert found.error[2] == "heat_flux is missing"


def test_a_column_that_passes_through_keeps_its_unit():
    found = ebullio.predict(POOL | {"voltage": Q([1.0, 2.0], "mV"), "current": pd.Series([3, 4], dtype="pint[A]")})
    assert list(found["voltage [millivolt]"]) == [1, 2]
    assert found.current.pint.units == "ampere"


def test_a_short_name_with_another_dimension_is_not_read_and_says_so():
    with pytest.warns(ebullio.DataWarning, match="'h .*' is not read as htc"):
        assert "htc" not in ebullio.predict(POOL | {"h": Q([400.0], "kJ/kg")})


def test_a_unit_in_the_header_is_not_applied_twice():
    rest = without(FLOW, "diameter")
    assert ebullio.predict(rest | {"D [mm]": Q([6.0], "mm")}).diameter[0] == pytest.approx(0.006)
    with pytest.warns(ebullio.DataWarning, match="holds values in meter"):
        assert ebullio.predict(rest | {"D [mm]": Q([0.006], "m")}).diameter[0] == pytest.approx(0.006)
    with pytest.raises(ebullio.InputError, match="Correct one of the two"):
        ebullio.predict(rest | {"D [mm]": xr.DataArray([6.0], attrs={"units": "m"})})


def test_units_as_a_second_level_of_headers():
    table = pd.DataFrame(WATER | {"heat_flux": HEAT_FLUXES["pint-pandas"]}).pint.dequantify()
    np.testing.assert_allclose(ebullio.predict(table, "cooper").htc_predicted, COOPER, rtol=1e-5)


def test_the_unit_decides_what_a_symbol_means():
    at = without(FLOW, "mass_flux", "heat_flux") | {"heated_length": 0.5}
    found = ebullio.predict(at | {"Q": Q([0.5], "kW"), "m_dot": Q([36.0], "kg/hour")})
    assert (found.power[0], found.mass_flow[0], found.error[0]) == (500, pytest.approx(0.01), "")
