"""How the months of a range share the machine."""

import pytest

from cuadre.pipeline.backfill import plan_lanes

MB, GB = 10**6, 10**9


@pytest.mark.parametrize(
    ("months", "input_bytes", "memory_bytes", "cores", "at_once"),
    [
        (12, 240 * MB, 4 * GB, 8, 1),
        (12, 240 * MB, 5 * GB, 8, 2),
        (12, 240 * MB, 16 * GB, 4, 4),
        (3, 240 * MB, 16 * GB, 8, 3),
        (12, 240 * MB, 3 * GB, 8, 1),
        (12, 240 * MB, 1 * GB, 8, 1),
        (12, 24 * GB, 4 * GB, 8, 1),
    ],
)
def test_months_overlap_only_if_they_are_small_and_there_is_room(
    months, input_bytes, memory_bytes, cores, at_once
):
    assert len(plan_lanes(months, input_bytes, memory_bytes, cores)) == at_once
