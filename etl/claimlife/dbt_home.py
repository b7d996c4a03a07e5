"""Where the dbt project is: inside an installed package, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
DBT_PROJECT = PACKAGE / "dbt" if (PACKAGE / "dbt").is_dir() else PACKAGE.parents[1]
MODELS = DBT_PROJECT / "models"
SEEDS = DBT_PROJECT / "seeds"
QUERIES = DBT_PROJECT / "sql" / "queries"
DASHBOARD_QUERIES = DBT_PROJECT / "sql" / "dashboard"
