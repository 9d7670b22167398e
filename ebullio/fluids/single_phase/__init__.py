"""Fluids that do not boil, along an isobar: superheated vapour, and the stream across a heat exchanger's wall."""
