"""The consensus of pool boiling."""

from collections.abc import Callable

from ebullio.arrays import Array
from ebullio.correlations.consensus import Consensus
from ebullio.correlations.method import Status
from ebullio.correlations.pool.mixtures import ANY_BLEND, ideal_htc
from ebullio.correlations.registry import pool
from ebullio.physics.states.pool import Pool


def _corrected(name: str) -> Callable[[Pool], Array]:
    """A pure-fluid method, with Thome and Shakir's correction where the fluid is a mixture."""

    def htc(state: Pool) -> Array:
        return state.depleted(ideal_htc(state, name))

    return htc


CONSENSUS = Consensus[Pool](
    {name: _corrected(name) for name in ("cooper", "mostinski", "stephan_abdelsalam", "gorenflo_2010")}
)


@pool(
    source="ebullio, from four general methods",
    status=Status.COMBINED,
    valid={"p_r": (0.001, 0.9)},
    refuses=ANY_BLEND,
    rising=True,
    mixes=True,
    extras=CONSENSUS.spread,
)
def consensus_pool(state: Pool) -> Array:
    """The equal geometric mean of `cooper`, `mostinski`, `stephan_abdelsalam` and `gorenflo_2010`.

    For a mixture each has the correction of `thome_shakir`. `consensus_low` and `consensus_high` are the least and the
    greatest of them.
    """
    return CONSENSUS.value(state)
