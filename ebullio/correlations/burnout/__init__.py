"""The critical heat flux of evenly heated tubes. Each formula takes a `Burnout`, and gives it in W/m²."""

MODULES = ("water", "dimensionless", "lookup_table", "consensus")
