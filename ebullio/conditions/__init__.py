"""From a table's columns to states: what each mode needs, which values are possible, and what may stand in."""
