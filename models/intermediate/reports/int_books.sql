-- One row per book: when its years end, and which of them its evaluations cover in full.
with books as (
    select
        source,
        carrier,
        year_end_month,
        bool_and(lists_closed_claims) as lists_closed_claims,
        min(evaluation_date) as first_evaluation_date,
        max(evaluation_date) as valuation_date,
        min(nominal_date) as first_nominal_date,
        max(nominal_date) as last_nominal_date
    from {{ ref('int_evaluations') }}
    group by source, carrier, year_end_month
)

select
    books.*,
    {{ fiscal_year('books.first_nominal_date', 'books.year_end_month') }} + 1 as first_whole_year,
    {{ fiscal_year(add_days('books.last_nominal_date', 1), 'books.year_end_month') }} - 1
        as last_whole_year,
    {{ add_days('books.valuation_date', days_of_grace()) }}
    < max(books.valuation_date) over () as is_out_of_date,
    ended_sources.ended as end_date,
    coalesce(ended_sources.ended <= max(books.valuation_date) over (), false) as has_ended
from books
left join {{ source('raw', 'ended_sources') }} as ended_sources
    on books.source = ended_sources.source
