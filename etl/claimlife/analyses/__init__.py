"""Each analysis reads marts, calls `actuarial` and yields results. `plan.py` lists them all."""
