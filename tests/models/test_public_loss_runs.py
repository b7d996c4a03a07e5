"""The 27 public loss runs, against the totals published with them."""


def test_every_row_is_loaded_or_filtered(lossrx_project):
    loads = lossrx_project.read(
        "select count(*), sum(rows_read), sum(rows_loaded), sum(rows_rejected) from audit.loads"
    )
    assert loads.iloc[0].tolist() == [27, 79_748, 48_299, 0]
    assert len(lossrx_project.read("select claim_id from marts.dim_claims")) == 3587


def test_the_last_evaluation_reconciles_to_the_cent(lossrx_project):
    last = lossrx_project.read(
        """
        select
            count(*), count(*) filter (status != 'closed'),
            sum(total_paid)::varchar, sum(total_incurred)::varchar
        from marts.fct_evaluations where evaluation_date = '2019-12-31'
        """
    )
    assert last.iloc[0].tolist() == [3585, 182, "36074758.5800", "41401533.0400"]


def test_with_no_deaths_the_fit_says_why_it_is_skipped(lossrx_project):
    notes = lossrx_project.read(
        "from results.notes where analysis = 'mortality' and kind = 'skipped'"
    )
    assert notes["message"].str.contains("death").any()
    assert lossrx_project.read("from results.curve_parameters where study = 'mortality'").empty
