-- One row per claim that has ended: the event that ended it. A death ends the claimant's own claim,
-- though a benefit may go on to the survivors.
select * from {{ ref('int_claim_events') }}
where is_final
qualify row_number() over (partition by claim_id order by evaluation_date, step) = 1
