import gc

import pytest

import pace

gc.set_threshold(200_000)  # as in the command, or the collector slows Numba down


@pytest.fixture(autouse=True, scope="session")
def _examples_assume_the_import(doctest_namespace):
    doctest_namespace["pace"] = pace
