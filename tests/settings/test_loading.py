import pytest

from claimlife.errors import ClaimlifeError
from claimlife.settings import Settings, load_toml, parse_toml

SOURCE = '[[source]]\nname = "a"\nfiles = "inbox/*"\n'


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("[mortality]\nmin_live = 3", ["line 2", "mortality.min_live", 'mean "min_lives"']),
        ("[mortalty]", ["line 1", 'mean "mortality"']),
        ('[[basis]]\nname = "a"\n[[basis]]\nname = "b"\nintrest = 0.03', ["line 5", '"interest"']),
        ('[mortality]\nexposure = "daily"', ["line 2", "'daily'", "'annual' or 'exact'"]),
        ('[mortality]\ntables = "us_2011"', ["square brackets"]),
        ('[source]\nname = "a"', ["[[source]]"]),
        ('[[source]]\nname = "a"', ['"source.files" is missing']),
        (SOURCE + SOURCE, ['two [[source]] sections are named "a"']),
        ("[publish]\nyear_end_month = 6", ["line 2", "under [publish]", "to the top of the file"]),
        ("[publish]\nunallocated_expense = 0.1", ["Move it to just below [unpaid]."]),
        ("interest = 0.03", ["not a setting at the top", "below [[basis]]"]),
        (SOURCE + "[source.columns]\nopen_only = true", ["line 5", "to just below [[source]]"]),
        (SOURCE + '[source.columns]\ntotals = "net"', ["to just below [[source]]"]),
        ("[mortality]\ncohort = all", ["not valid TOML", "line 2"]),
    ],
)
def test_a_mistake_is_named_with_its_cure(text, parts):
    with pytest.raises(ClaimlifeError) as refusal:
        parse_toml(text, Settings)
    for part in parts:
        assert part in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(tmp_path, encoding):
    path = tmp_path / "claimlife.toml"
    path.write_bytes(SOURCE.replace("\n", "\r\n").encode(encoding))
    assert load_toml(path, Settings).sources[0].name == "a"


def test_files_named_in_any_section_are_watched():
    text = '[mortality]\ntables = ["a.csv"]\n[[basis]]\nname = "b"\ntable = "b.csv"'
    assert {"a.csv", "b.csv"} <= set(parse_toml(text, Settings).input_files)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("interest = .035", "Write .035 as 0.035."),
        ("interest = 3.5%", "Write 3.5% as 0.035."),
        ('interest = "3.5%"', "Write 3.5% as 0.035."),
        ("interest = 0,035", "Write 0,035 as 0.035."),
        ("retention = 500,000", "Write 500,000 as 500_000."),
        ('retention = "$1,000,000"', "as 1_000_000."),
        ("table = \u201cus_2024\u201d", "straight quotes"),
        ('table = "us_2024\u201d', "straight quotes"),
        ('table = "C:\\data\\q.csv"', "forward slashes"),
        ('name = "b"', "only once"),
        ("interest = " + "[" * 5000 + "]" * 5000, "too deeply"),
        ("interest." + "a." * 2000 + "b = 1", "interest"),
    ],
    ids=lambda text: text[:24],
)
def test_the_hint_fits_the_mistake(line, hint):
    with pytest.raises(ClaimlifeError) as refusal:
        parse_toml(f'[[basis]]\nname = "a"\n{line}\n', Settings)
    assert hint in str(refusal.value)
