"""The consensus of subcooled flow boiling."""

from functools import partial

from ebullio.arrays import Array
from ebullio.correlations.consensus import Consensus
from ebullio.correlations.levelling import levelled
from ebullio.correlations.method import Method, Status
from ebullio.correlations.registry import METHODS, subcooled
from ebullio.correlations.subcooled.heat_transfer import HELD, beginning_at
from ebullio.physics.state import Outputs
from ebullio.physics.states.subcooled import Subcooled

_GENERAL = ("liu_winterton_subcooled", "gungor_winterton_subcooled", "chen_subcooled")
CONSENSUS = Consensus[Subcooled]({name: partial(levelled, METHODS[name]) for name in _GENERAL})


def _extras(flow: Subcooled, method: Method) -> Outputs:
    return flow.regions(flow.boiling_onset) | CONSENSUS.spread(flow, method)


@subcooled(
    beginning_at(warns=HELD, jumps=None, extras=_extras),
    source="ebullio, from three general methods",
    status=Status.COMBINED,
)
def consensus_subcooled(flow: Subcooled) -> Array:
    """The equal geometric mean of `liu_winterton_subcooled`, `gungor_winterton_subcooled` and `chen_subcooled`.

    `consensus_low` and `consensus_high` are the least and the greatest of them.
    """
    return CONSENSUS.value(flow)
