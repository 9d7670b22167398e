"""The physics that all methods share: operating states, their dimensionless groups, regimes and burnout."""
