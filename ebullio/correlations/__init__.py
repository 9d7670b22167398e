"""Published methods as plain NumPy functions of a state. Importing this package registers them all.

Each mode has a folder of formulas. A decorator from `registry.py` makes each a `Method` (`method.py`), which adds what
all of them need: solving from either driver, flags, and constants that can be refitted.
"""

from importlib import import_module

from ebullio.conditions.modes import MODES
from ebullio.correlations import pickling as pickling  # tells pickle about methods

for _mode in MODES:
    for _name in import_module(f"{__name__}.{_mode}").MODULES:
        import_module(f"{__name__}.{_mode}.{_name}")
