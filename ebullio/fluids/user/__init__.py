"""Fluids that users define by their own property tables.

A file's columns arrive as a `Sheet` (`sheet.py`). `completion.py` fills in what they leave out, `cross_checks.py` looks
for wrong units, and the result is a `CustomFluid` (`custom_fluid.py`). A fluid stored with a model is made from its
definition directly, so that it never changes.
"""
