"""The operating state of each mode: its groups, joined with its regimes and its cautions."""
