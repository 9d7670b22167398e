from pathlib import Path

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ebullio
from ebullio import InputError
from ebullio.tables.columns.headers import HeaderReader
from ebullio.tables.columns.quantities import COLUMNS
from ebullio.tables.units.conversion import KELVIN_DIFFERENCE, conversion
from ebullio.tables.units.numbers import Marks, quantity_value, split_number

PINT = pint.UnitRegistry()
# As typed, as Pint spells it, and the column that it is for.
UNITS = [
    ("kW/m2K", "kW/m**2/K", "htc"),
    ("W/(m²·K)", "W/m**2/K", "htc"),
    ("W m-2 K-1", "W/m**2/K", "htc"),
    ("W/m^2-°C", "W/m**2/K", "htc"),
    ("Btu/hr-ft2-F", "Btu/hour/ft**2/delta_degF", "htc"),
    ("kcal/m2hC", "kcal/m**2/hour/K", "htc"),
    ("kg/m2s", "kg/m**2/s", "mass_flux"),
    ("kg m⁻² s⁻¹", "kg/m**2/s", "mass_flux"),
    ("lb/hr-ft2", "lb/hour/ft**2", "mass_flux"),
    ("g/cm2/min", "g/cm**2/min", "mass_flux"),
    ("W/cm2", "W/cm**2", "heat_flux"),
    ("MW/m2", "MW/m**2", "heat_flux"),
    ("bar", "bar", "pressure"),
    ("bara", "bar", "pressure"),
    ("psia", "psi", "pressure"),
    ("MPa", "MPa", "pressure"),
    ("atm", "atm", "pressure"),
    ("mbar", "mbar", "pressure"),
    ("mmHg", "mmHg", "pressure"),
    ("torr", "torr", "pressure"),
    ("°C", "degC", "t_sat"),
    ("oC", "degC", "t_sat"),
    ("deg F", "degF", "t_sat"),
    ("℃", "degC", "t_sat"),
    ("K", "K", "t_sat"),
    ("°F", "delta_degF", "subcooling"),
    ("°C", "delta_degC", "wall_superheat"),
    ("mm", "mm", "diameter"),
    ("in", "inch", "diameter"),
    ("µm", "um", "roughness"),
    ("micron", "um", "roughness"),
    ("%", "percent", "quality"),
]


def in_si(value, pint_unit):
    return PINT.Quantity(value, pint_unit).to_base_units().magnitude


@pytest.mark.parametrize(("typed", "pint_unit", "column"), UNITS)
def test_units_as_engineers_type_them(typed, pint_unit, column):
    assert conversion(typed, COLUMNS[column].unit)(7.0) == pytest.approx(in_si(7.0, pint_unit), rel=1e-6)


@given(
    st.sampled_from(UNITS),
    st.sampled_from(["{} [{}]", "{} ({})", " {}[ {} ] ", "{} {{{}}}"]),
    st.sampled_from([str.upper, str.lower, str]),
    st.data(),
)
def test_any_alias_case_and_bracket_gives_the_same_column(unit, pattern, case, data):
    typed, pint_unit, column = unit
    name = data.draw(st.sampled_from([column, column.replace("_", " "), *COLUMNS[column].aliases.split()]))
    reading = HeaderReader(COLUMNS).read(case(pattern.format(name, typed)))
    assert (reading.quantity, reading.problem) == (column, "")
    assert reading.convert(7.0) == pytest.approx(in_si(7.0, pint_unit), rel=1e-6)


@given(st.text(max_size=30), st.text("kgmsWKPa°CF/()[]^-2·. %,", max_size=12))
def test_no_header_crashes_the_parser(name, unit):
    for header in (name, f"pressure [{name}]", f"q {unit}", f"htc ({unit})"):
        assert HeaderReader(COLUMNS).read(header).header == header


@pytest.mark.parametrize(
    ("header", "quantity", "scale"),
    [
        ("α (kW/m²K)", "htc", 1e3),
        ("ṁ [kg/m2s]", "mass_flux", 1),
        ("ΔT_sub", "subcooling", 1),
        ('q" [kW/m2]', "heat_flux", 1e3),
        ("D_mm", "diameter", 1e-3),
        ("P/bar", "pressure", 1e5),
        ("heat_flux_kW_m2", "heat_flux", 1e3),
        ("h exp", "htc", 1),
        ("Heat flux q (W/cm2)", "heat_flux", 1e4),
        ("ID (mm)", "diameter", 1e-3),
        ("ID", "", 1),
        ("h_l", "", 1),
        ("P_reduced", "", 1),
    ],
)
def test_headers(header, quantity, scale):
    reading = HeaderReader(COLUMNS).read(header)
    assert (reading.quantity, reading.convert.scale) == (quantity, pytest.approx(scale))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 barg", "gauge"),
        ("2 kg", "does not convert to Pa"),
        ("2 blips", "unknown"),
        ("1,234", "ambiguous"),
        ("two", "not a number"),
    ],
)
def test_a_value_that_cannot_be_read(text, cause):
    with pytest.raises(InputError, match=cause):
        quantity_value(text, "Pa")


def test_a_temperature_difference_has_no_offset():
    assert quantity_value("18 degF", KELVIN_DIFFERENCE) == (pytest.approx(10), True)


@pytest.mark.parametrize(
    ("cell", "others", "expected"),
    [
        ("1,234", ["0,5"], 1.234),
        ("1,234", ["2,000.5"], 1234),
        ("1.234", ["2.000,5"], 1234),
        ("1.234", ["0.5"], 1.234),
        ("101 325", [], 101325),
        ("1,5E+03", [], 1500),
        ("−2", [], -2),
        ("0,300", [], 0.3),
    ],
)
def test_a_mark_is_read_by_what_the_file_proves(cell, others, expected):
    assert split_number(cell, Marks.seen_in([[cell, *others]]))[0] == expected


POUND, FOOT, BTU = 0.45359237, 0.3048, 1055.056


@pytest.mark.parametrize(
    ("typed", "column", "si"),
    [
        *((f"{million} lb/hr-ft2", "mass_flux", 1e6 * POUND / 3600 / FOOT**2) for million in ("10^6", "10⁶", "10**6")),
        *((typed, "chf", 1e6) for typed in ("1e6 W/m2", "1.0E+06 W/m2", "×10^6 W/m2", "W/m2 x 10^6", "10^{6}·W/m²")),
        *((typed, "mass_flux", 1e3) for typed in ("10^3 kg/m2s", "10³kg/(m² s)", "1000 kg/m2s", "Mg/m2s", "t/m2s")),
        *((typed, "chf", 1e6 * BTU / 3600 / FOOT**2) for typed in ("10^6 Btu/hr-ft2", "MMBtu/hr-ft2")),
        ("Mlbm/hr-ft2", "mass_flux", 1e6 * POUND / 3600 / FOOT**2),
        ("10⁻³ m", "diameter", 1e-3),
        ("10^5 Pa", "pressure", 1e5),
        ("10^-2", "quality", 0.01),
        ("MJ/kg", "inlet_subcooling_enthalpy", 1e6),
        ("mg/s", "mass_flow", 1e-6),
        ("cal/cm2s", "chf", 41840),
    ],
)
def test_powers_of_ten_and_prefixes(typed, column, si):
    assert conversion(typed, COLUMNS[column].unit)(1.0) == pytest.approx(si, rel=1e-9)


REPORT = {
    "Pressure": ("psia", 1000),
    "Mass Velocity": ("10^6 lb/hr-ft2", 1.5),
    "Diameter": ("in", 0.315),
    "Length": ("in", 39.4),
    "Inlet Subcooling": ("Btu/lb", 86),
    "Burnout Heat Flux": ("10^6 Btu/hr-ft2", 0.76),
}


def report(layout, **changes):
    columns = REPORT | {name.replace("_", " "): column for name, column in changes.items()}
    units, values = zip(*columns.values(), strict=True)
    heading = [columns, units] if layout == "below" else [map(layout.format, columns, units)]
    Path("t.csv").write_text("\n".join(",".join(map(str, row)) for row in [*heading, values]), encoding="utf-8")
    return "t.csv"


@pytest.mark.parametrize("layout", ["{} ({})", "{} [{}]", "below"])
@pytest.mark.parametrize("flux", [("10^6 Btu/hr-ft2", 0.76), ("10^6 W/m2", 2.397489), ("1e6 W/m2", 2.397489)], ids=str)
def test_a_report_in_millions_is_read(layout, flux):
    [row] = ebullio.read_table(report(layout, Burnout_Heat_Flux=flux)).itertuples()
    assert (row.mass_flux, row.chf) == pytest.approx((2034.345, 2_397_489), rel=1e-6)


def test_values_with_their_units_are_no_row_of_units():
    Path("t.csv").write_text("pressure,heat_flux\n1e5 Pa,1e6 W/m2\n2e5 Pa,1e5 W/m2")
    assert list(ebullio.read_table("t.csv").heat_flux) == [1e6, 1e5]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("heat_flux [MBtu/hr-ft2]", "kBtu or MMBtu"),
        ("heat_flux [Btu/hr-ft2 x 10^-6]", "10^6 Btu/hr-ft2"),
        ("heat_flux [10^6]", "no unit"),
        ("q x 10^-6 (Btu/hr-ft2)", "multiply the values or divide"),
        ("q x10^6 W/m2", "multiply the values or divide"),
    ],
)
def test_an_ambiguous_scale_is_refused(cli, header, cause):
    Path("t.csv").write_text(f"fluid,pressure,{header}\nwater,1e5,0.1")
    assert cli("predict t.csv").refuses(header, cause)


def test_a_prefix_is_not_taken_for_metres():
    Path("t.csv").write_text("G (Mlbm/hr-ft2),Q (MMBtu/hr-ft2)\n1.5,0.76")
    assert ebullio.read_table("t.csv").iloc[0].to_dict() == pytest.approx(
        {"mass_flux": 2034.345, "heat_flux": 2_397_489}, rel=1e-6
    )
