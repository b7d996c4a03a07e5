-- What did the last refresh find, warn of and skip?
select
    kind,
    analysis,
    round(amount) as amount,
    message
from results.notes
order by kind desc, amount desc nulls last, position asc
