"""Made-up rows of marts.fct_claim_durations, for testing the termination study without dbt."""

import numpy as np
import pandas as pd

VALUATION = pd.Timestamp("2024-12-31")
YEARLY_HAZARD = 0.4
"""Of a woman injured at 40."""
TRUTH = {"age_at_injury": -0.02, "sex M": 0.6}


def made_up_claims(count=1500, seed=0):
    """Constant hazards, with up to ten years of follow-up."""
    random = np.random.default_rng(seed)
    age, is_male = random.integers(20, 60, count), random.random(count) < 0.5
    risk = np.exp(TRUTH["age_at_injury"] * (age - 40) + TRUTH["sex M"] * is_male)
    lasts = np.ceil(random.exponential(365.25 / (YEARLY_HAZARD * risk))).astype(int)
    followed = random.integers(1, 3653, count)
    injured = VALUATION - pd.to_timedelta(followed - 1, "D")
    return pd.DataFrame(
        {
            "claim_id": np.arange(count),
            "injury_date": injured,
            "birth_date": injured - pd.to_timedelta(np.round((age + 0.5) * 365.25), "D"),
            "entry_days": 0,
            "exit_days": np.minimum(lasts, followed),
            "is_observed": True,
            "is_terminated": lasts <= followed,
            "exit_cause": np.where(lasts <= followed, "other", None),
            "is_exit_date_estimated": False,
            "age_at_injury": age.astype(float),
            "sex": np.where(is_male, "M", "F"),
            "state": random.choice(["CA", "NY"], count),
        }
    )


def studied(make_sandbox, claims, settings="", steps=("cox",)):
    """A sandbox in which `steps` have run on `claims`."""
    sandbox = make_sandbox(f"[termination]\n{settings}")
    sandbox.write("marts.fct_claim_durations", claims)
    described = claims[["claim_id", "injury_date", "birth_date", "sex"]]
    numbers = "N" + claims["claim_id"].astype(str)
    sandbox.write(
        "marts.dim_claims", described.assign(claim_number=numbers, valuation_date=VALUATION)
    )
    return sandbox.run(*steps)


def said(sandbox):
    return "\n".join(note.message for note in sandbox.notes)
