"""A heated channel: its geometry, its heating, the solver, its pressure, its burnout, and the result.

`job.py` puts them together. h comes from the wall model, and from nowhere else.
"""
