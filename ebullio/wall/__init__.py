"""The wall model: one continuous h from liquid to superheated vapour, for any choice of methods or a trained model.

`predict` and `htc` give each method as it was published, with its steps. A solver or an exported table cannot work with
those steps. `model.py` joins the pieces, and nothing else in ebullio joins methods. `account.py` then gives the regime
and the flags. Whether the wall dries, and whether that is a danger, is decided in `physics/burnout`.
"""
