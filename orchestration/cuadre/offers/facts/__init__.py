"""Plain facts about each block of an offer, for the expectations to judge. A null fact does not apply."""

from cuadre.offers.facts.common import OfferKind
from cuadre.offers.facts.constraints import CONSTRAINT_OFFERS
from cuadre.offers.facts.reserve import RESERVE_OFFERS
from cuadre.offers.facts.tertiary import TERTIARY_OFFERS

OFFER_KINDS: dict[str, OfferKind] = {
    kind.table: kind for kind in (CONSTRAINT_OFFERS, TERTIARY_OFFERS, RESERVE_OFFERS)
}
