"""The physics that all methods share: operating states, their dimensionless groups, regimes and burnout.

Start at `state.py`, which says what a state is. `groups.py` adds the groups of a flow, and `states/` completes a state
for each mode with the criteria in the other modules. Everything is SI.
"""
