"""The least that a refresh could take: write the warehouse's rows, with nothing to work out.

They are the reports, once, and the tables in the dictionary. Views and working tables are left out.
"""

import json
import sys

import duckdb

from claimlife import duck

TABLES = """
    select schema_name || '.' || table_name, list((column_name, data_type) order by column_index)
    from duckdb_columns() semi join duckdb_tables() using (table_oid, database_name)
    where database_name = 'built'
        and (schema_name in ('marts', 'results', 'audit') or table_name = 'stored_reports')
    group by all
"""

warehouse, copy = sys.argv[1:]
rows = 0
with duckdb.connect(copy) as connection:
    connection.execute("set enable_progress_bar = false; set preserve_insertion_order = false")
    connection.execute(f"attach {duck.literal(warehouse)} as built (read_only)")
    for table, columns in connection.execute(TABLES).fetchall():
        name = table.replace(".", "_")
        defined = (duck.compressed(*column) for column in columns)
        connection.execute(f"create table {name} ({', '.join(defined)})")
        rows += connection.execute(f"insert into {name} from built.{table}").fetchall()[0][0]
print(json.dumps({"rows": rows}))
