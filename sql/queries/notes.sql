-- What did the last refresh find, warn of and skip?
select
    kind,
    analysis,
    cast(amount as decimal(18, 0)) as amount,
    message
from results.notes
order by kind desc, amount desc nulls last, position asc
