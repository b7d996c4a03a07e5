"""The real command, run in this process so that its imports are paid for once."""

import io
import os
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest.mock import patch

import pytest

from claimlife.cli import main
from claimlife.progress import log

MEMORY = 4 * 2**30


@dataclass(frozen=True)
class Done:
    code: int
    out: str
    err: str

    @property
    def said(self):
        return self.out + self.err


def run(folder, *arguments, typed=""):
    """`claimlife ARGUMENTS` in `folder`. Any traceback fails the test."""
    out, err, code = io.StringIO(), io.StringIO(), 0
    with (
        chdir(folder),
        redirect_stdout(out),
        redirect_stderr(err),
        patch.multiple(sys, argv=["claimlife", *map(str, arguments)], stdin=io.StringIO(typed)),
        patch.multiple(log, handlers=[], propagate=True),
    ):
        level = log.level
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
        finally:
            log.setLevel(level)
    done = Done(code, out.getvalue(), err.getvalue())
    assert "Traceback" not in done.said, done.said
    return done


def succeed(folder, *arguments, **options):
    done = run(folder, *arguments, **options)
    assert done.code == 0, done.said
    return done.said


def refusal(folder, *arguments, **options):
    done = run(folder, *arguments, **options)
    assert done.code == 1, done.said
    return done.said


def run_capped(folder, *arguments):
    """In a process with no more than `MEMORY` of address space."""
    program = (
        f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY})); "
        "from claimlife.cli import main; main()"
    )
    return _in_a_process([sys.executable, "-c", program, *map(str, arguments)], folder)


def run_unprivileged(folder, *arguments):
    """In a process that file modes bind, as they do not bind root."""
    command = [sys.executable, "-m", "claimlife", *map(str, arguments)]
    if os.geteuid() == 0:
        setpriv = shutil.which("setpriv") or pytest.skip("root needs setpriv to give up its rights")
        command = [setpriv, "--bounding-set=-all", "--inh-caps=-all", *command]
    return _in_a_process(command, folder)


def _in_a_process(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert "Traceback" not in done.stderr, done.stderr
    return Done(done.returncode, done.stdout, done.stderr)
