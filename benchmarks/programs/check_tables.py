"""The checks that a refresh makes of a finished warehouse: its data tests, and its checksums."""

import json
import sys
from pathlib import Path

from claimlife import duck
from claimlife.warehouse.checksums import altered

project = Path(sys.argv[1])
tests = sorted((project / ".claimlife/dbt/target/compiled/claimlife/tests/dbt").glob("*.sql"))
with duck.connect(project / "warehouse.duckdb", read_only=True) as connection:
    connection.execute("set preserve_insertion_order = false")
    failed = [test.stem for test in tests if connection.execute(test.read_text()).fetchall()]
    failed += altered(connection)
print(json.dumps({"tests": len(tests), "failed": failed}))
