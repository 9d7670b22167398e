"""The parts of a model, from the blend of correlations to the interval. `curve` joins them."""
