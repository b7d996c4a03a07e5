"""Passes on what was said of each file's reading, with the money at stake."""

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.phrases import counted

# Of each topic in each source, the latest file speaks for the rest.
READINGS = """
    select
        bool_or(is_warning) as is_warning,
        arg_max(file, (is_warning, evaluation_date, file_id)) as file,
        arg_max(message, (is_warning, evaluation_date, file_id)) as message,
        coalesce(arg_max(amount, (is_warning, evaluation_date, file_id)), max(amount)) as amount,
        count(distinct file_id) - 1 as others
    from raw.readings inner join raw.files using (file_id)
    group by source, topic, if(topic = 'totals', message, '')
    order by source, topic, message
"""


def pass_on_readings(inputs: Inputs) -> Results:
    readings = inputs.read(READINGS).astype(object)
    for row in readings.where(readings.notna(), None).to_dict("records"):
        others = f" Likewise in {counted(row['others'], 'other file')}: see raw.readings."
        message = f"{row['file']}: {row['message']}.{others if row['others'] else ''}"
        if row["is_warning"]:
            yield Note.warning(message, row["amount"])
        else:
            yield Note.finding(message)
