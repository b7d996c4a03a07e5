# Needs only make and some Python 3. Each target sets up its own environment, for which uv finds or
# fetches a Python that pyproject.toml allows.
PYTHON ?= python3
UV := $(or $(shell command -v uv),.tools/bin/uv)
RUN := $(UV) run --frozen

# Python that may not cache its bytecode starts several times as slowly.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-dashboard lint bench dictionary

demo: | $(UV)
	$(RUN) --no-dev claimlife demo

# SLOW=1 adds the slow tests, which also need what .ci/run installs.
test: | $(UV)
	OPENBLAS_NUM_THREADS=1 $(RUN) $(if $(SLOW),--all-extras --all-groups) \
		pytest -n auto --maxprocesses 4 --dist worksteal \
		$(if $(SLOW),-m "slow or not slow" --durations 25)

# Installs Superset, about 1 GB, in .tools. PICTURE=docs/dashboard.png also takes its picture.
test-dashboard: | $(UV)
	UV=$(UV) bash .ci/dashboard

lint: | $(UV)
	$(RUN) --all-extras ruff check
	$(RUN) --all-extras ruff format --check
	$(RUN) --all-extras mypy
	$(RUN) --all-extras lint-imports --no-cache
	$(RUN) --all-extras sqlfluff lint --processes 0 models sql/queries sql/dashboard tests/dbt

dictionary: | $(UV)
	$(RUN) python docs/make_dictionary.py

bench: | $(UV)
	$(RUN) python benchmarks/run.py $(ONLY)

.tools/bin/uv:
	$(PYTHON) -m venv .tools
	.tools/bin/python -m pip install --quiet uv
