import os

import pytest


def missing(what):
    """Skip a test that lacks something from outside the repository. In CI that is a failure."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(what)
