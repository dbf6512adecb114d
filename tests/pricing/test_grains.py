"""Each model has the grain that it states. The scenarios, and the demo built by hand, run those tests."""

import pytest
import yaml

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.errors import CuadreError
from cuadre.pricing.build import build_models
from tests.support import draft_with


def test_every_model_declares_a_test_of_its_grain():
    tested = {
        model["name"]
        for path in DBT_PROJECT_DIR.glob("models/**/*.yml")
        for model in yaml.safe_load(path.read_text(encoding="utf-8")).get("models", [])
        if any("one_row_per" in test for test in model.get("data_tests", []))
    }
    assert {path.stem for path in DBT_PROJECT_DIR.glob("models/**/*.sql")} - tested == set()


def test_a_repeated_key_fails_even_if_part_of_it_is_null(tmp_path):
    """The readers would refuse these two rows, which have no participant."""
    draft = draft_with(tmp_path, "2024-04", units="unit,kind\nA,generation\nA,generation")
    with pytest.raises(CuadreError, match=r"one_row_per_owner_days.*Got 30 results"):
        build_models(draft, "+owner_days", grains=True)
