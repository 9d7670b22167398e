"""The wall model as a smooth table, for programs that cannot call Python.

`source` samples the wall model, `placing` chooses where, `spline` and `table` answer from the result, and `writers`
turn it into C, Modelica, MATLAB, an FMU and CSV. Every method, mixture and model is exported in the same way.
"""
