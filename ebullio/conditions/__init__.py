"""From a table's columns to states: what each mode needs, which values are possible, and what may stand in.

`modes.py` declares the modes, and `targets.py` what they predict. `blocks.py` cuts a table into states, once
`inputs.py` has checked its values and `stand_ins.py` has converted flow rates and powers.
"""
