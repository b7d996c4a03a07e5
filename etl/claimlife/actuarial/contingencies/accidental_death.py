"""Premiums and reserves for a benefit paid on death by accident."""

from dataclasses import dataclass

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class AccidentalDeathCover:
    """A benefit of 1 for lives who share rates, given at each whole age from `first_age`.

    Accidents decide who is paid. Deaths of every cause decide who is still there to pay or claim.
    """

    first_age: int
    accident_q: FloatArray
    all_cause_q: FloatArray
    interest: float
    paid_at: float = 1.0
    """How far through the year of death the benefit is paid."""

    def single_premium(self, age: IntArray, expiry_age: IntArray) -> FloatArray:
        """Present value at `age` of the benefit, for accidents before `expiry_age`."""
        return self._value(self.accident_q * (1 + self.interest) ** -self.paid_at, age, expiry_age)

    def annuity_due(self, age: IntArray, expiry_age: IntArray) -> FloatArray:
        """Present value at `age` of 1 at the start of each year lived before `expiry_age`."""
        return self._value(np.ones(len(self.all_cause_q)), age, expiry_age)

    def level_premium(self, issue_age: IntArray, expiry_age: IntArray) -> FloatArray:
        """The yearly premium, paid in advance until expiry, that is worth the single premium."""
        return self.single_premium(issue_age, expiry_age) / self.annuity_due(issue_age, expiry_age)

    def reserve(self, issue_age: IntArray, age: IntArray, expiry_age: IntArray) -> FloatArray:
        """Benefits less level premiums to come, just before the premium due at `age`.

        It is negative where accident rates fall with age, as they do for young men.
        """
        premiums = self.level_premium(issue_age, expiry_age) * self.annuity_due(age, expiry_age)
        return np.where(age > issue_age, self.single_premium(age, expiry_age) - premiums, 0)

    def _value(self, yearly: FloatArray, age: IntArray, expiry_age: IntArray) -> FloatArray:
        """Worked back from every expiry age at once: a row for each age, a column each expiry."""
        count = len(yearly)
        carried = (1 - self.all_cause_q) / (1 + self.interest)
        values = np.zeros((count + 1, count + 1))
        for index in range(count - 1, -1, -1):
            later = values[index + 1, index + 1 :]
            values[index, index + 1 :] = yearly[index] + carried[index] * later
        return values[age - self.first_age, expiry_age - self.first_age]
