"""Run a command, then add its wall seconds and peak bytes to standard error.

A child's peak starts at its parent's size, so this small parent stands in for the large harness.
"""

import os
import sys
import time

started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
seconds = time.perf_counter() - started
peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(f"\n{seconds} {peak_bytes}", file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
