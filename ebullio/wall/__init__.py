"""The wall model: one continuous h from liquid to superheated vapour, for any choice of methods or a model.

`model.py` joins the pieces, and nothing else in ebullio chooses or joins methods. `predict` and `htc` go on giving each
method as it is printed, steps and all. A solver cannot live with those steps, and nor can an exported table.
"""
