"""Liquids of several components. Each is a `Multicomponent`, the interface in `multicomponent.py`.

- `blends.py`: numbered refrigerants such as R454B, whose composition is fixed
- `pairs.py`: two fluids joined by +, at each row's own composition; `equilibrium.py` finds where they boil
- `coolants.py`: the pairs of water and a glycol, whose liquid has measured properties

The formulas for their viscosity, conductivity and surface tension are in `fluids/mixing_rules.py`.
"""
