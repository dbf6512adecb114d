"""The two helper processes, which load Great Expectations and dbt while the inputs are read."""

from cuadre.pipeline.helper import Helper
from cuadre.pricing.runner import parse_ahead


class Processes:
    def __init__(self, expects_judging: bool, use_cache: bool = True) -> None:
        self.offers: Helper | None = None
        if expects_judging:
            self.start_offers()
        self.use_cache = use_cache
        self.dbt = Helper("dbt.cli.main", "cuadre.pricing.build")
        self.dbt.start(parse_ahead, use_cache)

    def start_offers(self) -> None:
        self.offers = self.offers or Helper("cuadre.offers", "cuadre.offers.expectations")

    def close_offers(self) -> None:
        if self.offers:
            self.offers.close()
        self.offers = None

    def close(self) -> None:
        self.close_offers()
        self.dbt.close()
