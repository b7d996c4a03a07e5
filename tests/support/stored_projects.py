"""Project folders as a release left them, each with its warehouse packed beside it."""

import lzma
import shutil
from pathlib import Path

FIXTURES = Path(__file__).parents[1] / "fixtures"


def pack(root, fixture):
    """All but the inbox and the scratch space."""
    shutil.rmtree(fixture, ignore_errors=True)
    left_out = shutil.ignore_patterns("inbox", ".claimlife", "warehouse.duckdb")
    shutil.copytree(root, fixture, ignore=left_out, copy_function=shutil.copyfile)
    _packed(fixture).write_bytes(lzma.compress((root / "warehouse.duckdb").read_bytes()))


def unpacked(fixture, root):
    shutil.copytree(fixture, root)
    (root / "warehouse.duckdb").write_bytes(lzma.decompress(_packed(fixture).read_bytes()))
    return root


def assert_nothing_kept_has_changed(fixture, root):
    kept = (*fixture.glob("archive/files/*/*"), *fixture.glob("history/*/**/*"))
    for stored in filter(Path.is_file, kept):
        assert (root / stored.relative_to(fixture)).read_bytes() == stored.read_bytes(), stored


def _packed(fixture):
    return fixture.with_name(f"{fixture.name}_warehouse.duckdb.xz")
