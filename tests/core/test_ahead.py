"""Batches that are made ahead."""

import pytest

from cuadre.core.ahead import made_ahead


def test_batches_keep_their_order_and_an_error_comes_in_its_turn():
    def batches():
        yield from (0, "", [])
        raise ValueError("the fourth")

    ahead = made_ahead(batches())
    assert [next(ahead) for _ in range(3)] == [0, "", []]
    with pytest.raises(ValueError, match="the fourth"):
        next(ahead)


def test_only_one_batch_is_made_beyond_those_that_were_taken():
    batches = iter(range(10))
    ahead = made_ahead(batches)
    assert next(ahead) == 0
    ahead.close()
    assert next(batches) == 2
