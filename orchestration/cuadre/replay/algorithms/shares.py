"""Dividing a quantity pro rata, exactly."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

Key = TypeVar("Key")


def pro_rata(total: int, sizes: Mapping[Key, int]) -> dict[Key, int]:
    """Takes `total` out of `sizes` in proportion, or all of them if that is less.

    Spare units go to the largest remainders; at equal remainders, to the earlier key.
    """
    whole = sum(sizes.values())
    if total >= whole:
        return dict(sizes)
    shares = {key: total * size // whole for key, size in sizes.items()}
    by_remainder = sorted(sizes, key=lambda key: -(total * sizes[key] % whole))
    for key in by_remainder[: total - sum(shares.values())]:
        shares[key] += 1
    return shares


def capped_pro_rata(
    total: int | Fraction, weights: Mapping[Key, int], caps: Mapping[Key, int]
) -> dict[Key, Fraction]:
    """Shares `total` by positive weights. What a key cannot take for its cap is shared among the others."""
    shares: dict[Key, Fraction] = {}
    left, weight_left = Fraction(total), sum(weights.values())
    for key in sorted(weights, key=lambda key: Fraction(caps[key], weights[key])):
        shares[key] = min(left * weights[key] / weight_left, Fraction(caps[key]))
        left -= shares[key]
        weight_left -= weights[key]
    return shares
