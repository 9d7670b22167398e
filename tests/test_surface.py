import json

import pytest

from tests.surface import PARTS, RECORD


@pytest.mark.parametrize("part", PARTS)
def test_nothing_that_was_released_is_gone(part, empty_store, undrawn):
    released, today = json.loads(RECORD.read_text())[part], PARTS[part]()
    assert released.keys() <= today.keys()
    gone = {name: sorted(set(items) - set(today[name])) for name, items in released.items()}
    assert {name: items for name, items in gone.items() if items} == {}
