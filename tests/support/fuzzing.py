"""Gives the commands mutations of our own fixtures, under caps on memory and time.

    PYTHONPATH=tests python -m support.fuzzing FOLDER FIRST COUNT

Each case is made from its number alone. A case that fails is kept in FOLDER/CASE.
"""

import faulthandler
import gzip
import io
import random
import re
import shutil
import sys
from collections import Counter
from functools import cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from claimlife.dbt_home import PACKAGE, SEEDS
from support.command import MEMORY, run, succeed
from support.spreadsheets import members_of, ods, xls, zipped

TESTS = Path(__file__).parents[1]

SECONDS = 60
ODD = [
    *(
        b"",
        b"\0",
        b'"',
        b"'",
        b"\\",
        b"\n",
        b"\r",
        b",",
        b"-",
        b"-1",
        b"0",
        b"1e308",
        b"nan",
        b"inf",
    ),
    *(b"9" * 10, b"9" * 40, b"1048576", b"XFD1048576", b"0001-01-01", b"9999-12-31", b"2/30/2020"),
    *(b"\xff", b"\xed\xa0\x80", "٣²İß".encode(), b"{{x}}", b"%s{0}", b"Total", b"<", b"&#0;"),
    *(b"[" * 2000, b"x" * 5000, b"true", b"[]", b"{}"),
]
SOURCE = '[[source]]\nname = "s"\nfiles = "inbox/*"\n'
TRIANGLE = b"origin,1,2,3,4\n2020,10,20,25,26\n2021,11,23,28,\n2022,9,19,,\n2023,12,,,\n"
SELECTIONS = b"item,origin,lag,value\npaid_factor,,1,2.1\npaid_factor,,2,1.2\ntail,,,1.05\n"
# No evaluation is so early, so the refresh reads and loads every file and stops short of dbt.
REFRESH = ["refresh", "--as-of", "1800-01-01"]


@cache
def seeds():
    """For each kind of input: its contents, where it goes, the settings, and the command."""

    def read(folder, *patterns):
        return [p.read_bytes() for pattern in patterns for p in sorted(folder.glob(pattern))]

    cases = TESTS / "fixtures" / "files"
    texts = read(cases, "[!t]*/*.csv", "trailer*/*.csv")
    plain = read(TESTS / "fixtures/format_1", "archive/files/*/2020.csv")[0].replace(
        b"Ref", b"Claim"
    )
    frame = pd.read_csv(io.BytesIO(plain))
    rows = [list(frame), *frame.to_numpy().tolist()]
    claims = {
        "text": texts,
        "ledger": read(cases, "ledger/*.csv", "cheque_register/*.csv"),
        "xlsx": read(cases, "*/*.xlsx"),
        "other workbooks": [xls(rows), ods(rows)],
        "markup": [f"<html>{frame.to_html(index=False)}</html>".encode(), spreadsheet_xml(rows)],
        "parquet": [frame.to_parquet(), *read(cases, "*/*.parquet")],
        "packed": [gzip.compress(plain, mtime=0), zipped({"a.csv": plain, "b.csv": texts[0]})],
    }
    run, call = "inbox/2024-12-31.dat", SOURCE + 'layout = "ncci_call"\n'
    ages = "".join(f"{age},1000,{age - 55}\n" for age in range(60, 80))
    recipe = (SEEDS / "recipes/adb_1996.toml").read_bytes()
    csv, xtbml = life_tables()
    kinds = {
        **{kind: (each, run, SOURCE, REFRESH) for kind, each in claims.items()},
        "inspect": (list(chain(*claims.values())), run, SOURCE, ["inspect", run]),
        "call": (read(TESTS / "fixtures/format_1", "archive/files/*/*.dat"), run, call, REFRESH),
        "settings": (
            [*read(TESTS, "fixtures/format_1/*.toml"), *read(PACKAGE, "simulation/demo.toml")],
            *("claimlife.toml", SOURCE, REFRESH),
        ),
        "life table": (
            [csv, *read(cases, "tables/qx.csv")],
            "t.csv",
            SOURCE,
            ["table", "show", "t.csv"],
        ),
        "xtbml": ([xtbml], "t.xml", SOURCE, ["table", "show", "t.xml"]),
        "recipe": ([recipe], "r.toml", SOURCE, ["table", "build", "r.toml", "--out", "out.csv"]),
        "fit": (
            [f"age,lives,deaths\n{ages}".encode(), *read(cases, "tables/fit*")],
            "f.csv",
            SOURCE,
            ["fit", "f.csv"],
        ),
        "triangle": ([TRIANGLE], "t.csv", SOURCE, ["triangle", "t.csv"]),
        "selections": ([SELECTIONS], "s.csv", SOURCE, ["triangle", "t.csv", "--selections=s.csv"]),
    }
    assert all(contents for contents, *_ in kinds.values())
    return kinds


def life_tables():
    with TemporaryDirectory() as folder:
        for name in ("t.csv", "t.xml"):
            succeed(folder, "table", "export", "us_2011", "--sex", "M", "--out", name)
        return [path.read_bytes() for path in sorted(Path(folder).iterdir())]


def spreadsheet_xml(rows):
    cells = ("".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) for row in rows)
    return (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f'<Worksheet Name="a"><Table><Row Index="2">{"</Row><Row>".join(cells)}</Row></Table>'
        "</Worksheet></Workbook>"
    ).encode()


def mutated(content, chance):
    """Mostly within a zip's members, since a flipped bit outside only fails its checksum."""
    if content.startswith(b"PK") and chance.random() < 0.8:
        members = members_of(content)
        weights = [10 if re.search("sheet|content|csv|Strings", name) else 1 for name in members]
        [name] = chance.choices(list(members), weights)
        return zipped(members | {name: mutated(members[name], chance)})
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        content = changed_once(content, chance) if content else content
    return content


def changed_once(content, chance):
    at = chance.randrange(len(content))
    words = list(re.finditer(rb"[\w./-]+", content)) or [re.match(b"", content)]
    numbers = [word for word in words if re.search(rb"\d", word[0])] or words
    word, lines = chance.choice(chance.choice([words, numbers])), content.split(b"\n")
    line = chance.randrange(len(lines))
    return chance.choice(
        [
            content[:at] + bytes([content[at] ^ 1 << chance.randrange(8)]) + content[at + 1 :],
            content[:at] + b"\xff\xff\xff\x7f" + content[at + 4 :],
            content[:at] + chance.choice(ODD) + content[at:],
            content[:at] + content[at + chance.randrange(1, 40) :],
            content[:at],
            *[content[: word.start()] + chance.choice(ODD) + content[word.end() :]] * 4,
            content[: word.start()] + chance.choice(words)[0] + content[word.end() :],
            b"\n".join(lines[:line] + lines[line + 1 :]),
            b"\n".join([*lines[:line], chance.choice(lines), *lines[line:]]),
        ]
    )


def try_case(folder, number):
    """Whether the input was read or refused. An AssertionError is a fault."""
    chance, kind = random.Random(number), list(seeds())[number % len(seeds())]
    contents, place, settings, command = seeds()[kind]
    (folder / "inbox").mkdir(parents=True)
    shutil.copy(SEEDS / "recipes/adb_1996_inputs.csv", folder)
    (folder / "claimlife.toml").write_text(settings)
    (folder / "t.csv").write_bytes(TRIANGLE)
    (folder / place).write_bytes(mutated(chance.choice(contents), chance))
    done = run(folder, *command)
    assert done.code in (0, 1), done.said
    assert not re.search(r"\w+ Error: |not enough memory|Errno", done.err), done.err
    was_read = done.code == 0 or re.search("No evaluation is dated|no claim files yet", done.err)
    return "read" if was_read else "refused"


def main(folder, first, count):
    import resource  # Windows has none.

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    outcomes = Counter()
    for number in range(first, first + count):
        faulthandler.dump_traceback_later(SECONDS, exit=True, file=sys.__stderr__)
        try:
            outcomes[try_case(folder / str(number), number)] += 1
        except AssertionError as fault:
            outcomes["faults"] += 1
            print(f"Case {number}:\n{str(fault)[-1500:]}\n", flush=True)
        else:
            shutil.rmtree(folder / str(number))
    print(dict(outcomes))
    return outcomes["faults"]


if __name__ == "__main__":
    sys.exit(bool(main(Path(sys.argv[1]).resolve(), *map(int, sys.argv[2:]))))
