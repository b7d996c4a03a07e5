select claim_id
from {{ ref('int_reports') }}
group by claim_id, evaluation_date
having count(*) > 1
