"""Trained models: a correlation, times a correction that is learned from measurements.

A model predicts the *response*. For h that is ln(q/h), the logarithm of the wall's temperature difference, and for
burnout it is ln Bo. The response must never fall as the *driver* rises, which for h is the heat flux.
There are two forms:

    residual:  response = baseline + trees
    full:      response = start + general trees + Gaussian process + local trees

The *start* is the consensus of several correlations, or the baseline if the user named one. The general trees apply on
any rig. The last two terms are the *local correction*, which applies only on a rig of the training data.

To see how a prediction is made, read `Model.answer` in `model`, and then `FullCurve.parts` or `ResidualCurve.parts` in
`parts/curve`. `parts/views` has the start, and `parts/domain` the weights for rows outside the training data.
To see how a model is trained, read `fit_model` in `fitting/procedure`.
"""
