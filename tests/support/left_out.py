"""Ends a run by saying which tests were left out, and why."""

from collections import Counter

import pytest

from support.scheduling import is_left_out

_SLOW = pytest.StashKey[int]()


def pytest_deselected(items):
    for item in items:
        config = item.config
        if is_left_out(item):
            config.stash[_SLOW] = config.stash.get(_SLOW, 0) + 1


def pytest_collection_finish(session):
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["slow"] = session.config.stash.get(_SLOW, 0)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Each worker has collected every test."""
    if count := getattr(node, "workeroutput", {}).get("slow"):
        node.config.stash[_SLOW] = count


def pytest_terminal_summary(terminalreporter, config):
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[-1].removeprefix("Skipped: ") for report in skipped)
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"{count} skipped: {reason}")
    if count := config.stash.get(_SLOW, 0):
        terminalreporter.write_line(f"{count} slow, and left out: `make test SLOW=1` runs them")
