import os
import re
import subprocess
import sys

import pytest

WORK = """
from claimlife.progress import detail, show_progress, step
show_progress()
with step("Reading [red]"):
    detail("one file")
"""


def test_a_log_gets_plain_stamped_lines():
    done = subprocess.run([sys.executable, "-c", WORK], capture_output=True, text=True, check=True)
    assert done.stdout == ""
    assert re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d Reading \[red]\n", done.stderr)


def test_a_terminal_gets_a_spinner_and_then_the_time_taken():
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run([sys.executable, "-c", WORK], stderr=terminal, env=environment, check=True)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    os.close(terminal)
    assert "one file" in shown
    assert re.search(r"Reading \[red] \(\d+\.\d s\)", shown)
