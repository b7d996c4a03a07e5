"""Which tests are slow, and the order that keeps every worker busy to the end."""

from collections import defaultdict

import pytest

# The demo is built twice, with a booking between, and the French file has 64,000 claims.
SLOW_FIXTURES = {"demo_project", "french_project"}
# Dearest first. One worker takes all the files that use each, so that no other waits for it.
DEAR_FIXTURES = (
    *("demo_project", "cluster", "run_off", "lossrx_project", "cases", "french_project"),
    "call_project",
)
BUILDERS = {"refreshed", "shared_project", "refresh"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    files = defaultdict(list)
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        files[item.path].append(item)
    if not getattr(config.option, "loadgroup", False):
        return
    ranks = {}
    for path, tests in files.items():
        run = [test for test in tests if not is_left_out(test)]
        used = {name for test in run for name in test.fixturenames}
        group = next((name for name in DEAR_FIXTURES if name in used), None)
        ranks[path] = (
            (*DEAR_FIXTURES, None).index(group),
            BUILDERS.isdisjoint(vars(tests[0].module)),
            not any(map(_is_slow, run)),
        )
        for test in tests:
            test.add_marker(pytest.mark.xdist_group(group or f"{path.parent.name}.{path.stem}"))
    items.sort(key=lambda item: ranks[item.path])


def is_left_out(item):
    return item.config.option.markexpr.startswith("not slow") and _is_slow(item)


def _is_slow(item):
    return item.get_closest_marker("slow") is not None
