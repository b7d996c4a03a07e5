"""What a refresh says that it moved, and what it does about the copies that it outdates."""

import re

import pytest

from claimlife.outputs import report
from claimlife.outputs.headline import movement_in_words
from claimlife.outputs.renewal import renew_copies, served_estimate
from support.command import refusal, succeed

OLD = "<p>made 2020-01-01 00:00 UTC by claimlife 1.0.0</p>"


def test_a_refresh_rewrites_its_report_names_other_copies_and_says_what_moved(small):
    before = served_estimate(small.project)
    for name in ("report.html", "for the board.html"):
        (small.root / name).write_text(OLD)
    with small.project.settings_file.open("a") as settings:
        settings.write("[[basis]]\ninterest = 0\n")
    said = succeed(small.root, "refresh")

    # With no interest, the discounted estimate rises to the undiscounted one, which stays.
    rise = round(before["unpaid"]) - round(before["discounted"])
    assert re.search(rf"This refresh moved the estimate: discounted by \+{rise:,} \(\S+\)\.", said)
    assert "discounted at 0% a year" in (small.root / "report.html").read_text(encoding="utf-8")
    assert (small.root / "for the board.html").read_text() == OLD
    assert "now out of date: for the board.html\n" in said


def test_a_file_that_is_not_our_report_is_never_overwritten(small):
    path = small.root / "report.html"
    renew_copies(small.project, None)
    assert not path.exists()
    path.write_text("<p>My own page</p>")
    renew_copies(small.project, None)
    assert "Nothing was written" in refusal(small.root, "report")
    assert path.read_text() == "<p>My own page</p>"


@pytest.mark.parametrize(
    ("mode", "said"), [(0o644, "could not be rewritten"), (0o444, "read-only")]
)
def test_a_report_that_cannot_be_rewritten_is_left_whole(small, monkeypatch, caplog, mode, said):
    def fail(*_):
        raise ValueError("Zelda Quux")

    monkeypatch.setattr(report, "front_page", fail)
    path = small.root / "report.html"
    path.write_text(OLD)
    path.chmod(mode)
    renew_copies(small.project, None)
    assert path.read_text() == OLD
    assert said in caplog.text
    assert "Zelda" not in caplog.text


def test_a_damaged_warehouse_has_no_estimate_to_compare(small):
    small.project.warehouse.write_bytes(b"not a database")
    assert served_estimate(small.project) is None


def test_a_movement_names_the_earlier_date_and_the_net_where_there_is_cover():
    measures = {"unpaid": 1000, "discounted": 800, "retained": 1000, "retained_discounted": 800}
    before = {"valuation_date": "2023-12-31", "has_cover": False, **measures}
    after = before | {"valuation_date": "2024-12-31", "has_cover": True, "retained": 750}
    assert movement_in_words(before, before) == "This refresh did not move the estimate."
    assert movement_in_words(before, after | {"unpaid": 2200}) == (
        "This refresh moved the estimate from its figure at 2023-12-31: "
        "unpaid by +1,200 (+120.0%), net by -250 (-25.0%)."
    )
