"""The two helper processes, which load Great Expectations and dbt while the inputs are read."""

from cuadre.pipeline.helper import Helper
from cuadre.pricing.runner import parse_ahead


class Processes:
    """Each ends once its work is done, to give its memory back, unless they are `kept` for another month."""

    def __init__(self, use_cache: bool = True, kept: bool = False) -> None:
        self.use_cache, self._kept = use_cache, kept
        self.offers: Helper | None = None
        self.dbt = Helper("dbt.cli.main", "cuadre.pricing.build")
        self.dbt.start(parse_ahead, use_cache)

    def start_offers(self) -> None:
        self.offers = self.offers or Helper("cuadre.offers", "cuadre.offers.expectations")

    def close_offers(self) -> None:
        if self.offers and not self._kept:
            self.offers.close()
            self.offers = None

    def close(self) -> None:
        self.close_offers()
        if not self._kept:
            self.dbt.close()
