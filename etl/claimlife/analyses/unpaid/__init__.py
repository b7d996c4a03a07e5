"""One estimate of everything unpaid, claim by claim, with its bridge and its backtests.

`whole.py` is the whole estimate on one screen, and `estimate.py` the method for each claim.
"""
