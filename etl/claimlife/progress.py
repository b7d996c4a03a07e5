"""Progress on standard error: a spinner on a terminal, plain log lines elsewhere."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.status import Status

log = logging.getLogger("claimlife")
_spinners: list["Status"] = []


class _StandardError(logging.Handler):
    """Looks up the stream at each line, so that lines pass above a running spinner."""

    def emit(self, record: logging.LogRecord) -> None:
        stamp = "" if sys.stderr.isatty() or _spinners else time.strftime("%Y-%m-%d %H:%M:%S ")
        level = "warning: " if record.levelno >= logging.WARNING else ""
        print(f"{stamp}{level}{record.getMessage()}", file=sys.stderr, flush=True)


def show_progress() -> None:
    """Send progress to standard error. Only the command line does; a library stays quiet."""
    log.handlers = [_StandardError()]
    log.setLevel(logging.INFO)
    log.propagate = False


@contextmanager
def step(doing: str) -> Iterator[None]:
    """Show that `doing` is under way for the length of the block."""
    if _spinners:
        detail(doing)
        yield
    elif log.isEnabledFor(logging.INFO) and sys.stderr.isatty():
        with _spinner(doing):
            yield
    else:
        log.info(doing)
        yield


def detail(doing: str) -> None:
    """Change the spinner's words, if there is one: too fine a grain for a log."""
    if _spinners:
        from rich.text import Text

        _spinners[-1].update(Text(doing))


@contextmanager
def _spinner(doing: str) -> Iterator[None]:
    from rich.console import Console
    from rich.text import Text

    started = time.perf_counter()
    with Console(stderr=True).status(Text(doing)) as status:
        _spinners.append(status)
        try:
            yield
        finally:
            _spinners.pop()
    log.info("%s (%.1f s)", doing, time.perf_counter() - started)
