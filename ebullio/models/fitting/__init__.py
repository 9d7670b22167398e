"""Training. `procedure` fits the terms in order, and calibrates the intervals by cross-validation."""
