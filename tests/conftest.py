import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpora():
    """The folder of real treebanks and reference outputs."""
    folder = os.environ.get("PARSERSTATS_CORPORA")
    if not folder:
        pytest.skip("PARSERSTATS_CORPORA does not name the folder of real corpora")
    return Path(folder)
