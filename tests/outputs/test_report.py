"""The whole report, on the demo."""

import re

import pytest

from support.report import amount, measured, printed_pages, report_of, rows_of, setting, words

HOSTILE = '</style><script>alert(1)</script> "; $x^$ {{ 7*7 }}'
INTERNAL = re.compile(
    r"(?<![\w/.-])(?:\w*[a-z]_\w+|(?:results|audit|marts|raw|intermediate)\.\w+)(?![\w/-]|\.\w)"
    r"|\[[a-z.]+\]|`"
)


@pytest.fixture(scope="module")
def report(demo_project, tmp_path_factory):
    return report_of(demo_project, tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="module")
def totals(demo_project):
    sums = "sum(unpaid)::double as unpaid"
    return demo_project.read(f"select {sums} from results.unpaid_by_year").iloc[0].map(round)


def test_the_board_comes_first_and_diagnostics_last(report):
    assert re.findall('<section id="(.*?)"', report.html) == [
        *("summary", "purpose", "estimate", "movement", "cover", "payments", "range", "triangles"),
        *("backtest", "claims", "data", "assumptions", "limits"),
        *("mortality", "termination", "reopening", "disability", "diagnostics"),
    ]


def test_every_link_leads_within_the_page(report):
    links = set(re.findall(r'(?:src|href)="([^"]*)"', report.html))
    assert len(links) > 15
    assert links <= {f"#{name}" for name in re.findall(r' id="([^"]*)"', report.html)}
    assert "url(" not in report.html


def test_each_exhibit_of_the_estimate_ends_in_it(report, totals):
    for title in (
        "Unpaid by component",
        "From paid to ultimate cost, by year of injury",
        "Unpaid by year of injury and component",
        "Unpaid by source of claim files",
        "From the case reserves to the estimate",
        "Expected payments by year",
    ):
        assert f"{totals['unpaid']:,}" in report.rows(title)[-1], title


def test_every_total_is_the_sum_of_what_is_shown_above_it(report):
    checked = 0
    for title, exhibit in report.exhibits.items():
        *rows, last = rows_of(exhibit) or [[""]]
        for place, total in enumerate(last[1:], 1) if last[0] == "Total" else ():
            is_mean = title == "Claims and average costs" and place > 2
            if re.fullmatch(r"[+\N{MINUS SIGN}]?[\d,]+", total) and not is_mean:
                assert sum(amount(row[place]) for row in rows) == amount(total), (title, place)
                checked += 1
    assert checked > 40


def test_rows_add_up_across(report):
    for _, _, *cells in report.rows("From paid to ultimate cost, by year of injury"):
        paid, case, beyond, unpaid, ultimate = map(amount, cells)
        assert (case + beyond, paid + unpaid) == (unpaid, ultimate)
    for _, *cells, total in report.rows("Unpaid by year of injury and component"):
        assert sum(map(amount, cells)) == amount(total)


def test_the_roll_forward_runs_from_the_booked_figure_in_every_measure(report, demo_project):
    measures = "unpaid, discounted, retained, retained_discounted"
    ends = demo_project.read(
        f"select 0 as n, {measures} from results.bookings where is_opening union all "
        f"select 1, sum(columns(*)) from (select {measures} from results.unpaid_by_year) order by n"
    )
    opening, *steps, closing = (
        list(map(amount, row[1:])) for row in report.rows("Roll-forward of the estimate")
    )
    assert [opening, closing] == ends.drop(columns="n").round().to_numpy().tolist()
    assert [sum(column) for column in zip(opening, *steps, strict=True)] == closing


def test_a_booking_is_listed_in_every_measure(report):
    (booked,) = report.rows("Every booked figure")
    assert booked[-5:-1] == report.rows("Roll-forward of the estimate")[0][1:]


def test_an_occurrence_is_listed_as_nearing_from_half_its_retention(report, demo_project):
    near = demo_project.read(
        "select count(*), sum(unpaid) from results.occurrences where is_open "
        "and paid + case_reserve >= retention / 2 and paid + case_reserve < retention"
    ).iloc[0]
    *listed, rest, total = report.rows("Occurrences nearing their retention")
    assert len(listed) + amount(rest[0].removesuffix(" more")) == near.iloc[0]
    assert amount(total[-3]) == round(near.iloc[1])


def test_a_derived_benefit_is_a_warning_on_the_estimate(report):
    assert "give no annual benefit" in words(report.section("limits"))


def test_a_triangle_shows_the_warehouses_cells(report, demo_project):
    cells = demo_project.read(
        "select paid / 1000 as paid from results.development_diagnostics "
        "where injury_year = 2022 order by development_months"
    )
    row = next(row for row in report.rows("Paid to date, in thousands") if row[0] == "2022")
    assert [amount(cell) for cell in row[1:] if cell] == [round(x) for x in cells["paid"]]


def test_no_internal_name_reaches_a_reader(report, small, tmp_path):
    for each in (report, report_of(small, tmp_path)):
        assert INTERNAL.findall(each.prose) == []
    assert len(INTERNAL.findall("On us_2024, see audit.rejects or [unpaid] in a/b_c.csv.")) == 3


@pytest.mark.slow
def test_nor_on_real_runs_or_the_call(lossrx_project, call_project, tmp_path):
    for project in (lossrx_project, call_project):
        assert INTERNAL.findall(report_of(project, tmp_path).prose) == []


def test_a_study_with_no_data_says_why(small, tmp_path):
    reopening = report_of(small, tmp_path).section("reopening")
    assert "no claim has closed" in words(reopening)
    assert "<figure" not in reopening


def test_a_backtest_that_is_switched_off_is_not_blamed_on_the_data(small, tmp_path):
    change = """
        delete from results.unpaid_backtest_totals;
        update audit.build
        set settings = json_merge_patch(settings, '{"unpaid": {"backtest": false}}')
    """
    assert "switched off" in words(report_of(small, tmp_path, change).section("backtest"))


def test_the_actuarys_choices_are_all_shown_in_words(small, tmp_path):
    report = report_of(
        small,
        tmp_path,
        """
        update audit.build set settings = replace(replace(settings,
            '"yield_curve":null', '"yield_curve":"spot.csv"'), '"segment":null',
            '"segment":[{"where":{"benefit_type":["permanent_total"]},"cost_of_living":0.02}]');
        insert into results.yield_curves (yield_curve, term, spot_rate)
        values ('spot.csv', 1, 0.041), ('spot.csv', 10, 0.0455);
        insert into results.unpaid_overrides (applies_to, method, is_applied, reason)
        values ('injury year 2010', 'case_reserve', true, 'New adjusters');
        insert into results.development_selections (item, method, value, reason)
        values ('weight', 'paid_cape_cod', 0.5, 'Payroll is sound');
        """,
    )
    assert "discounted on the yield curve" in report.front
    assert "1 override and 1 selection" in report.front
    assert report.rows("Yield curves") == [["spot.csv", "4.10%", "4.55%"]]
    assert report.rows("Segments with assumptions of their own")[0][-1].endswith("rises: 2%")
    assert report.rows("The actuary's overrides")[0][1:] == ["Held at case", "New adjusters"]
    assert report.rows("The actuary's selections")[0][:3] == ["Weight", "Paid Cape Cod", "0.5"]
    assert INTERNAL.findall(report.prose) == []


def test_a_warehouse_with_no_claims_left_still_has_a_report(small, tmp_path):
    tables = small.read("from duckdb_tables() where schema_name in ('marts', 'results')")
    emptied = "".join(f"delete from {t.schema_name}.{t.table_name};" for t in tables.itertuples())
    assert "The files list no claims." in report_of(small, tmp_path, emptied).front


def test_users_text_stays_text_and_more_rows_add_no_size(report, demo_project, tmp_path):
    html = report_of(
        demo_project,
        tmp_path,
        f"""
        {setting(title=HOSTILE, currency="<script>")}
        update results.notes set message = '{HOSTILE}', amount = 1e12, kind = 'warning'
            where position < 3;
        update results.cox_coefficients set term = '{HOSTILE}' where term_order = 1;
        update results.unpaid_claims set claim_number = '{HOSTILE}';
        update results.bookings set note = '{HOSTILE}';
        update audit.loads set file = '{HOSTILE}';
        insert into results.unpaid_claims select c.* from results.unpaid_claims as c, range(3);
        insert into results.survival_curves
            select curves.* replace (days + n as days)
            from results.survival_curves as curves, range(1, 9) as t (n);
        """,
    ).html
    assert "<script" not in html
    assert html.count("</style>") == 1
    assert HOSTILE in words(html)
    assert len(html) < 1.3 * len(report.html)


@pytest.mark.slow
@pytest.mark.parametrize("width", [360, 1100])
def test_nothing_spills_off_a_screen_and_no_text_is_tiny(report, tmp_path, width):
    found = measured(
        tmp_path,
        report.html,
        width,
        """{
            width: innerWidth,
            spill: document.documentElement.scrollWidth - innerWidth,
            scrolled: [...document.querySelectorAll(".scroll")]
                .filter(table => table.scrollWidth > table.clientWidth + 1).length,
            smallest: Math.min(...[...document.querySelectorAll("text, td, p, li")]
                .map(each => each.getBoundingClientRect().height).filter(Boolean)),
            charts: [...document.querySelectorAll(".canvas")].map(svg => svg.getBBox().width),
        }""",
    )
    assert (found["width"], found["spill"]) == (width, 0)
    assert found["scrolled"] == 0 or width < 1000
    assert found["smallest"] >= 12
    assert len(found["charts"]) > 20
    assert min(found["charts"]) > 150


@pytest.mark.slow
def test_every_printed_page_has_its_number_and_says_made_up(report, tmp_path):
    pages = printed_pages(tmp_path, report.html, "A4")
    assert pages[1].count("Contents") == 1
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "THESECLAIMSAREMADEUP" in page.replace(" ", "")
