"""Every mode, with each learned part kept and left out, through all that can be done with a model."""

import numpy as np
import pytest

import ebullio
from ebullio.conditions.modes import MODES
from ebullio.models.fitting import known_rigs
from ebullio.models.fitting.any_rig import TrainingRows
from ebullio.models.record import PartGain
from tests.samples import example

PARTS = ("blend", "baseline", "general_trees", "local", "local_trees")


def keeping(kept):
    """In place of the verdicts, since no small table earns every part. All else is trained as usual."""

    def verdict(rows, part, start, end, across="rigs"):
        weight = (1.0 if part.startswith("local") else 0.5) * (part in kept)
        return PartGain(kept=part in kept, weight=weight, gain=1.0, standard_error=0.1, across=across, groups=3)

    return verdict


@pytest.mark.parametrize("kept", [(), ("local",), PARTS], ids=["nothing", "local", "all"])
@pytest.mark.parametrize("mode", MODES)
def test_a_model_is_trained_stored_asked_and_explained(mode, kept, monkeypatch, empty_store, request):
    table = example(mode).query("rig < 'simulated_4' and curve < 'c3'").iloc[::2]
    store, name = empty_store, MODES[mode].target.name
    monkeypatch.setattr(TrainingRows, "gain_of", keeping(kept))
    monkeypatch.setattr(known_rigs, "JUDGED_FROM", 2)
    if kept != PARTS:
        request.getfixturevalue("undrawn")
    training = ebullio.train(table, name="loop", trees=3, store=store)
    parts = training.model.about["parts"]
    assert {part for part, verdict in parts.items() if verdict["kept"]} == set(kept) & {*PARTS[:-1], *parts}
    assert training.model.about["sweep_check"]["passed"]
    assert "What each part earned" in training.report.html()

    fresh, stored = (ebullio.predict(table, model=model, store=store) for model in (training.model, "loop"))
    assert stored.equals(fresh)
    predicted = stored[f"{name}_predicted"]
    assert ((stored[f"{name}_low"] < predicted) & (predicted < stored[f"{name}_high"])).all()

    why = ebullio.explain(table, model="loop", store=store)
    np.testing.assert_allclose(why.baseline * np.prod(list(why.factors.values()), axis=0), predicted, rtol=1e-5)
