import os

import pytest


def missing(what):
    """Skip a test that lacks a program. In CI, which installs them all, that is a failure."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(what)
