"""Maximum lags in the general search."""

from tautplan.search.network import Indices
from tautplan.solvers.general.decoder.serial_scheme import Decoder, levelled_from
from tautplan.solvers.general.decoder.unscheduling import Unscheduler, decode_with_lags, make_unscheduler
from tautplan.solvers.general.lowering.tables import LONG_AGO, Lowered
from tautplan.solvers.general.search.evaluator import unscheduler_variants


class SearchUnscheduler(Unscheduler):
    """The search's unscheduler.

    It is a class of this module, where the cache looks for edits to its variant.
    """


def make_search_unscheduler(lowered: Lowered) -> SearchUnscheduler:
    return SearchUnscheduler(*make_unscheduler(lowered))


@unscheduler_variants.of(SearchUnscheduler)
def _decode(unscheduler: Unscheduler, decoder: Decoder, order: Indices) -> None:
    decode_with_lags(unscheduler, decoder, order, levelled_from(LONG_AGO))
