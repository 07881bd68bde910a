"""Floats as the decimals that they print as, and long weights as their ranks."""

import random
from decimal import Decimal

import numpy as np
import pytest

from pace.core.decimals import shortest_decimals
from pace.core.ranks import ranks


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.float16])
def test_floats_become_the_decimals_that_they_print_as(kind):
    rng, width = np.random.default_rng(0), np.dtype(kind).itemsize
    any_bits = np.abs(rng.integers(0, 256, 20_000 * width, np.uint8).view(kind))
    usual = np.concatenate([rng.random(9000), rng.random(9000).round(3) * 100, 2.0 ** np.r_[-9:9]])
    values = np.concatenate(
        [any_bits[np.isfinite(any_bits)], usual.astype(kind), np.zeros(1, kind)]
    )
    digits, exponents = shortest_decimals(values)
    found = map(Decimal.scaleb, map(Decimal, digits.tolist()), exponents.tolist())
    assert list(found) == [Decimal(str(value)) for value in values]


@pytest.mark.parametrize("seed", range(30))
def test_ranks_compare_as_the_weights_do(seed):
    rng = random.Random(seed)
    weights = [rng.choice([0, 2**70, 2**71, 10**400]) + rng.randrange(4) for _ in range(seed)]
    expected = [sorted(set(weights)).index(weight) + 1 for weight in weights]
    assert ranks(np.array(weights, object)).tolist() == expected
