import pytest

import ebullio
from ebullio.correlations.method import Method, Status
from ebullio.correlations.registry import METHODS


@pytest.mark.parametrize("words", ["confirmed", "as printed", "recalled", "reconstructed", "combined", "user"])
def test_a_status_may_be_given_in_words(words):
    assert Method("mine", "pool", lambda state: state.heat_flux, status=words).status is Status(words)


def test_an_unknown_status_is_refused():
    with pytest.raises(ebullio.InputError, match="status 'sure' is not one of confirmed, as printed, recalled"):
        ebullio.pool(id="mine", status="sure")(lambda state: state.heat_flux)


def test_every_method_of_the_package_states_its_status():
    own = [method for method in METHODS.values() if method.function.__module__.startswith("ebullio.")]
    assert len(own) > 70
    assert [method.id for method in own if method.status is Status.USER] == []


def test_the_listing_gives_a_reference_beside_the_source():
    listed = ebullio.methods().loc["lazarek_black"]
    assert (listed.source, type(listed.status)) == ("Lazarek and Black (1982)", str)
    assert listed.reference.endswith("Int. J. Heat Mass Transfer 25, 945–960")
