"""Pool boiling of pure fluids and binary mixtures. Each formula takes a `Pool`, and gives h in W/(m² K)."""

MODULES = ("pure", "mixtures", "qabazard", "consensus", "whole_curve")  # in the order in which they are listed
