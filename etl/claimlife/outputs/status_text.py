"""A project's state, as `pipeline.status` gives it, laid out for a terminal."""

from typing import Any

from claimlife.outputs.aligned_text import print_table
from claimlife.outputs.figures import MADE_UP
from claimlife.outputs.note_list import (
    MOST_WARNINGS,
    main_warnings,
    print_notes,
    print_where_the_rest_are,
)


def print_status(state: dict[str, Any]) -> None:
    if warehouse := state["warehouse"]:
        as_of = f", as of {warehouse['as_of']}" if warehouse["as_of"] else ""
        print(f"{warehouse['path']}\nBuilt {warehouse['built_at']:%Y-%m-%d %H:%M} UTC{as_of}.")
        if state["out_of_date"]:
            print(f"Out of date. {state['out_of_date']}")
        print(f"{MADE_UP}.\n" if warehouse["made_up"] else "")
        if state["estimate"]:
            _print_estimate(state["estimate"])
        if sources := state["sources"]:
            print_table(list(sources[0]), [list(row.values()) for row in sources])
            print()
        _print_notes([note for note in state["notes"] if note["message"] != state["out_of_date"]])
    else:
        print(state["warehouse_error"])
    if state["runs"]:
        print()
        print_table(
            ["run started (UTC)", "outcome", "seconds", "inputs", "version"],
            [
                [
                    run["started_at"][:19].replace("T", " "),
                    run["outcome"],
                    run["seconds"].get("total"),
                    len(run["inputs"]),
                    run["version"],
                ]
                for run in state["runs"]
            ],
        )
        if error := state["runs"][0]["error"]:
            print(f"\nThe last refresh failed:\n{error}")


def _print_notes(notes: list[dict[str, Any]]) -> None:
    main = [note for note in notes if not note["is_about_a_study"]]
    warnings, skipped = main_warnings(main, None), [n for n in main if n["kind"] == "skipped"]
    shown = [*skipped, *warnings[:MOST_WARNINGS]]
    print_notes(shown)
    print_where_the_rest_are(len(notes) - len(shown), len(warnings[MOST_WARNINGS:]))


def _print_estimate(estimate: dict[str, Any]) -> None:
    units = f", in {estimate['currency']}" if estimate["currency"] else ""
    rows = [["Gross", round(estimate["unpaid"]), round(estimate["discounted"])]]
    if estimate["retained"] != estimate["unpaid"]:
        net = round(estimate["retained"]), round(estimate["retained_discounted"])
        rows.append(["Net of excess cover", *net])
    if last := estimate["last_booked"]:
        booked = f"booked for {last['valuation_date']}"
        rows.append([f"Gross, {booked}", round(last["unpaid"]), round(last["discounted"])])
        if last["retained"] != last["unpaid"]:
            net = round(last["retained"]), round(last["retained_discounted"])
            rows.append([f"Net, {booked}", *net])
    print_table(
        [f"Unpaid at {estimate['valuation_date']}{units}", "Undiscounted", "Discounted"], rows
    )
    own_rates = " What was booked is on the rates of its day." * bool(last)
    print(f"{estimate['discounting']}{own_rates}\n{estimate['standing']}\n")
