import cloudpickle
import pytest

import ebullio
from ebullio.correlations.method import Method, Status
from ebullio.correlations.registry import METHODS, declared_by
from tests.samples import FLOW, POOL, TUBE, small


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


def constant(decorator, value, **facts):
    @decorator(**facts)
    def mine(state, *, c=value):
        return c + 0 * state.pressure

    return mine


@pytest.mark.parametrize("status", ["user", "as printed", "confirmed"])
def test_an_own_method_is_replaced_whatever_its_status(status):
    constant(ebullio.pool, 1000.0, status=status)
    constant(ebullio.pool, 2000.0, status=status)
    assert ebullio.htc("mine", **POOL) == 2000


def test_a_published_method_is_not_replaced():
    with pytest.raises(ebullio.InputError, match="cooper is a published method"):
        constant(ebullio.pool, 1000.0, id="cooper", status="as printed")


def test_a_decorated_function_predicts_as_its_name_does():
    assert ebullio.chf(constant(ebullio.burnout, 1e6, id="limit"), **TUBE) == 1e6
    pool = constant(ebullio.pool, 5000.0, id="kettle")
    table = ebullio.tabulate(fluid="water", method=pool, pressure=(1e5, 2e5), heat_flux=(1e4, 1e5))
    assert table.htc(pressure=1.5e5, heat_flux=5e4) == pytest.approx(5000, rel=1e-3)
    mine = constant(ebullio.saturated, 4000.0)
    assert ebullio.htc(mine, **FLOW) == 4000
    assert ebullio.predict(FLOW, [mine, "chen"]).htc_mine[0] == 4000
    channel = ebullio.channel(**FLOW, length=0.1, method=mine)
    assert list(channel.table.htc.unique()) == [pytest.approx(4000)]


def test_a_decorated_function_is_studied_as_its_name_is(empty_store, undrawn):
    mine = constant(ebullio.saturated, 4000.0)
    table = small().assign(htc=5000.0)
    assert ebullio.benchmark(table, mine).methods["mine"]["mae"] == pytest.approx(20)
    assert ebullio.fit(table, mine, register=False).method.fitted["c"] == pytest.approx(5000, rel=1e-3)
    assert ebullio.explain(table, method=mine).subject == "mine"
    assert ebullio.train(table.head(24), "tubes", baseline=mine, trees=2).as_json()["baseline"] == "mine"


def test_a_function_that_is_not_the_registered_one_is_refused():
    with pytest.raises(ebullio.InputError, match="is not a method: decorate it"):
        ebullio.htc(lambda flow: flow.h_cooper, **FLOW)
    replaced = constant(ebullio.pool, 1000.0)
    current = constant(ebullio.pool, 2000.0)
    with pytest.raises(ebullio.InputError, match="registered with another function"):
        ebullio.htc(replaced, **POOL)
    ebullio.pool(id="twin")(current)
    with pytest.raises(ebullio.InputError, match=r"several methods \(mine, twin\)"):
        ebullio.htc(current, **POOL)


def test_a_copy_of_the_function_in_a_worker_finds_its_method():
    copy = cloudpickle.loads(cloudpickle.dumps(constant(ebullio.pool, 1000.0)))
    assert copy is not METHODS["mine"].function
    assert declared_by(copy) is METHODS["mine"]
