"""Files that others made, read as they are. The expected figures are from their descriptions."""

import shutil
from decimal import Decimal

import pytest


@pytest.mark.slow
def test_the_public_loss_runs_need_only_a_filter(inbox, shared_data):
    shutil.copytree(shared_data / "lossrx", inbox.root / "inbox", dirs_exist_ok=True)
    inbox.configure('where = { coverage = "WC" }').load()
    assert inbox.counts() == (79_748, 48_299, 79_748 - 48_299, 0)
    assert inbox.rows("""
        select count(*), count(*) filter (status <> 'closed'), sum(total_paid), sum(total_incurred)
        from raw.claim_reports where evaluation_date = '2019-12-31'
    """) == [(3585, 182, Decimal("36074758.58"), Decimal("41401533.04"))]
    assert inbox.rows("""
        select count(report_date), count(*) filter (benefit_type = 'temporary'),
            count(*) filter (benefit_type = 'medical_only')
        from raw.claim_reports
    """) == [(48_299, 20_122, 27_910)]  # Every row, and those coded WCIN and WCMO.
