"""Units and numbers as people type them, turned into SI. The caller says which SI unit it wants.

    conversion   the text of a unit, such as "kW/m2K", to a scale and an offset
    numbers      the text of a cell or an option, such as "1,2 bar", to a number
    carried      the unit on a Pint quantity or an xarray attribute

A unit is split from its header in `columns/headers.py`, and a missing one is caught in `columns/unit_checks.py`.
"""
