import runpy
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_dictionary_is_what_the_models_say():
    written = runpy.run_path(str(DOCS / "make_dictionary.py"))["dictionary"]()
    assert (DOCS / "dictionary.md").read_text(encoding="utf-8") == written, "run `make dictionary`"
