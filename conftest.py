import pytest

import pace


@pytest.fixture(autouse=True, scope="session")
def _examples_assume_the_import(doctest_namespace):
    doctest_namespace["pace"] = pace
