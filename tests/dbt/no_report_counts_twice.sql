select claim_id
from {{ ref('fct_evaluations') }}
group by claim_id, evaluation_date
having count(*) > 1
