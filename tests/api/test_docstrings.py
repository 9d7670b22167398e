import doctest
import inspect
from pathlib import Path

import pytest

import ebullio
from tests.samples import example

PUBLIC = [name for name in ebullio.__all__ if inspect.isfunction(getattr(ebullio, name)) or name == "Surrogate"]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_function_describes_its_arguments_and_its_example_runs(name, empty_store, undrawn):
    function = getattr(ebullio, name)
    text = inspect.getdoc(function)
    assert [argument for argument in inspect.signature(function).parameters if f"{argument}: " not in text] == []
    assert "Returns:" in text or name == "Surrogate"
    example().to_csv("simulated.csv", index=False)
    test = doctest.DocTestParser().get_doctest(text, {"ebullio": ebullio, "Path": Path}, name, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
