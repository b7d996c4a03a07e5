# Needs only make and some Python 3. Each target sets up its own environment, for which uv finds or
# fetches a Python that pyproject.toml allows.
PYTHON ?= python3
UV := $(or $(shell command -v uv),.tools/bin/uv)
RUN := $(UV) run --frozen

# Python that may not cache its bytecode starts several times as slowly.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-dashboard lint lint-python lint-sql bench dictionary record-release

demo: | .venv
	$(RUN) --no-dev claimlife demo

# SLOW=1 adds the slow tests, which also need what .ci/run installs.
test: | .venv
	OPENBLAS_NUM_THREADS=1 $(RUN) $(if $(SLOW),--all-extras --all-groups) \
		pytest -n auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder \
		$(if $(SLOW),-m "slow or not slow" --durations 25)

# Installs Superset, about 1 GB, in .tools. PICTURE=docs/dashboard.png also takes its picture.
test-dashboard: | $(UV)
	UV=$(UV) bash .ci/dashboard

lint: lint-python lint-sql

lint-python: | .venv
	$(RUN) --all-extras ruff check
	$(RUN) --all-extras ruff format --check
	$(RUN) --all-extras mypy
	$(RUN) --all-extras lint-imports --no-cache

lint-sql: | .venv
	$(RUN) --all-extras sqlfluff lint --processes 0 models sql/queries sql/dashboard tests/dbt

dictionary: | .venv
	$(RUN) python docs/make_dictionary.py

bench: | .venv
	$(RUN) python benchmarks/run.py $(ONLY)

# What this version offers and stores, for the tests of later ones.
record-release: | .venv
	PYTHONPATH=tests $(RUN) python -m releases.record_surface tests/fixtures/surfaces
	PYTHONPATH=tests $(RUN) python -m releases.record_project tests/fixtures/projects

# The system's own Python if it will do, since one that pyenv has compiled is a fifth slower.
.venv: | $(UV)
	PATH="/usr/bin:$$PATH" $(UV) venv --quiet

.tools/bin/uv:
	$(PYTHON) -m venv .tools
	.tools/bin/python -m pip install --quiet uv
