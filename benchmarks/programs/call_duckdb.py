"""The least that DuckDB could do with the call: parse it into a table, and one window pass."""

import json
import sys

import duckdb

PARSE = """
    create table reports as
    select
        make_date(2000 + substr(line, 1, 2)::integer, 12, 31) as evaluation_date,
        substr(line, 3, 5) as carrier,
        trim(substr(line, 8, 18)) as claim_number,
        substr(line, 26, 2) as state,
        try_strptime(substr(line, 28, 6), '%m%d%y')::date as injury_date,
        try_strptime(substr(line, 34, 6), '%m%d%y')::date as pension_date,
        substr(line, 40, 2)::integer as age_at_injury,
        substr(line, 42, 1) as sex,
        substr(line, 43, 1) as benefit_code,
        substr(line, 44, 7)::integer as medical_paid,
        substr(line, 51, 7)::integer as medical_incurred,
        substr(line, 58, 7)::integer as indemnity_paid,
        substr(line, 65, 7)::integer as indemnity_incurred,
        substr(line, 72, 1) as reason,
        substr(line, 73, 1) as injury_kind
    from read_csv(?, columns = {'line': 'varchar'}, header = false, auto_detect = false)
"""
WINDOW_PASS = """
    with histories as (
        select
            *,
            lag(reason) over (partition by carrier, claim_number order by evaluation_date) as before
        from reports
    )
    select
        count(*) as records,
        count(*) filter (before is null) as claims,
        sum(medical_paid + indemnity_paid) as paid,
        count(*) filter (before = '1' and reason = '2') as deaths,
        count(*) filter (before = '1' and reason = '3') as closures
    from histories
"""

database, *files = sys.argv[1:]
with duckdb.connect(database) as connection:
    connection.execute("set enable_progress_bar = false; set preserve_insertion_order = false")
    connection.execute(PARSE, [files])
    print(json.dumps(connection.execute(WINDOW_PASS).fetchone()))
