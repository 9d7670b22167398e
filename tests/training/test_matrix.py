"""Every mode and form, through all that can be done with a model."""

import numpy as np
import pytest

import ebullio
from ebullio.conditions.modes import MODES
from tests.samples import example


@pytest.mark.parametrize("form", ["full", "residual"])
@pytest.mark.parametrize("mode", MODES)
def test_a_model_is_trained_stored_asked_and_explained(mode, form, empty_store, request):
    table = example(mode).query("rig < 'simulated_4' and curve < 'c3'").iloc[::2]
    store, name = empty_store, MODES[mode].target.name
    if (form == "full") != (mode in ("saturated", "pool")):
        request.getfixturevalue("undrawn")
    training = ebullio.train(table, name="loop", form=form, trees=3, store=store)
    assert training.model.about["form"] == form
    assert training.model.about["sweep_check"]["passed"]
    assert ("Cross-validated gain of each term" in training.report.html()) == (form == "full")

    fresh, stored = (ebullio.predict(table, model=model, store=store) for model in (training.model, "loop"))
    assert stored.equals(fresh)
    predicted = stored[f"{name}_predicted"]
    assert ((stored[f"{name}_low"] < predicted) & (predicted < stored[f"{name}_high"])).all()

    why = ebullio.explain(table, model="loop", store=store)
    np.testing.assert_allclose(why.baseline * np.prod(list(why.factors.values()), axis=0), predicted, rtol=1e-5)
