"""`engine = "spark"`: the same dbt models, built by Spark into Parquet that DuckDB then serves.

`session` starts Spark, `spark_raw` shows it the raw tables, `spark_models` runs dbt and brings the
tables back, and `folders` keeps each build's Parquet apart. pyspark is imported only once it is
needed.
"""

from claimlife.pipeline.spark.folders import clear_unused, is_served_whole, new_folder
from claimlife.pipeline.spark.session import check_ready
from claimlife.pipeline.spark.spark_models import transform

__all__ = ["check_ready", "clear_unused", "is_served_whole", "new_folder", "transform"]
