"""Made-up loss runs whose estimate can be worked by hand.

Nobody dies before 100, and a pension is paid continuously until `end_age`. So few claims teach
nothing, and any other is held at case, of which 30% of what is left is paid each year.
"""

import numpy as np
import pandas as pd

from claimlife.analyses.unpaid.components import MEASURES

COLUMNS = [
    *("claim_number", "injury_date", "birth_date", "benefit_type", "annual_benefit"),
    *("status", "total_paid", "total_incurred"),
]


def pension(number, born, benefit, paid, status="open"):
    return [number, "2010-03-15", born, "permanent_total", benefit, status, paid, paid + 1]


def ordinary(number, injured, paid, case):
    status = "open" if case else "closed"
    return [number, injured, "1980-06-15", "temporary", None, status, paid, paid + case]


def write_run(root, day, claims, source="tpa"):
    (folder := root / "inbox" / source).mkdir(parents=True, exist_ok=True)
    run = pd.DataFrame(claims, columns=COLUMNS).assign(evaluation_date=day, sex="M")
    run.loc[run["status"] == "closed", "total_incurred"] = run["total_paid"]
    run.to_csv(folder / f"{day}.csv", index=False)


def write_settings(root, interest=0.05, end_age=70, more="", sources=("tpa",)):
    rates = pd.DataFrame({"age": range(101), "q": [0] * 100 + [1]})
    rates.to_csv(root / "certain.csv", index=False)
    listed = "".join(f'[[source]]\nname = "{s}"\nfiles = "inbox/{s}/*"\n' for s in sources)
    (root / "claimlife.toml").write_text(
        f'[[basis]]\ntable = "certain.csv"\ninterest = {interest}\nend_age = {end_age}\n'
        f"{listed}{more}"
    )


def annuity(years, interest=0.05):
    return (1 - (1 + interest) ** -years) / np.log1p(interest)


def at_case(interest=0.05):
    """The present value of 1 of case reserve."""
    return 0.3 * (1 + interest) ** -0.5 / (1 - 0.7 / (1 + interest))


def steps(project, where="true"):
    sums = ", ".join(f"sum({measure}) as {measure}" for measure in MEASURES)
    query = f"select step, {sums} from results.unpaid_roll_forward where {where} group by step"
    return project.read(query).set_index("step")


def moved(amounts):
    return amounts[amounts != 0].to_dict()


def said(project):
    return " ".join(project.read("select message from results.notes")["message"])
