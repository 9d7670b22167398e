"""Fluids: from a name and a pressure to saturation properties.

`catalogue.py` turns a name into a `Fluid`, whose `saturate` gives a `Saturation` (both in `saturation.py`). The
libraries are slow, so each fluid is tabulated once (`table.py`), kept on disk (`cache.py`) and then interpolated.

Where a property comes from:

- a pure fluid's: `pure.py`, from CoolProp or thermo through `backends/sampling.py`
- a blend's, a pair's or a coolant's: `mixtures/`
- the viscosity, conductivity and surface tension of a blend or a pair: the formulas in `mixing_rules.py`
- a superheated vapour's, or that of a stream that does not boil: `single_phase/`
- that of a fluid which the user tabulated: `user/`
"""
