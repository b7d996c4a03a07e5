import logging

import pytest

from support.inbox import Inbox


@pytest.fixture
def inbox(tmp_path, caplog, monkeypatch):
    # Another test may have run the command line, which takes the log for itself.
    monkeypatch.setattr(logging.getLogger("claimlife"), "propagate", True)
    caplog.set_level(logging.INFO, "claimlife")
    return Inbox(tmp_path / "a [project]'s folder")
