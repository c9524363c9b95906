"""Maximum lags in the search on a plan."""

from tautplan.search.network import Indices
from tautplan.solvers.general.decoder.serial_scheme import Decoder, levelled_from
from tautplan.solvers.general.decoder.unscheduling import LagKeeper, decode_with_lags, make_keeper
from tautplan.solvers.general.lowering.tables import LONG_AGO, Lowered
from tautplan.solvers.general.search.evaluator import keeper_variants


class SearchKeeper(LagKeeper):
    """A class of this module, which is where the cache looks for edits to its variant."""


def make_search_keeper(lowered: Lowered) -> SearchKeeper:
    return SearchKeeper(*make_keeper(lowered))


@keeper_variants.of(SearchKeeper)
def _decode(keeper: LagKeeper, decoder: Decoder, order: Indices) -> None:
    decode_with_lags(keeper, decoder, order, levelled_from(LONG_AGO))
