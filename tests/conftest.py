import random

import pytest
from generators import families
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def hard_graph(tmp_path_factory):
    """An instance that no engine finishes."""
    path = tmp_path_factory.mktemp("hard") / "hard.gr"
    rng = random.Random(0)
    path.write_text(families.shuffled_text(families.FAMILIES["regular"](3000, rng), rng))
    return path
