"""Subcooled flow boiling. Each formula takes a `Subcooled`, and gives h = q/(T_wall − T_bulk) in W/(m² K)."""

MODULES = ("heat_transfer", "partition", "consensus")  # in the order in which they are listed
