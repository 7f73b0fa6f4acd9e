PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
LOWEST := build/lowest

.PHONY: demo test slow faults lowest lint bench docs site pictures lock

# A first run, as of an earlier day, gives the trend and the changes something to show.
demo: $(READY)
	test -d demo || $(BIN)/siltools init demo --example fpso
	test -f demo/results.duckdb || $(BIN)/siltools run demo --direct --as-of 2022-04-01 > /dev/null
	$(BIN)/siltools run demo

test: $(READY)
	$(BIN)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder

slow: $(READY)
	$(BIN)/pytest -q -n 2 --dist loadfile -m slow

faults: $(READY)
	$(BIN)/pytest -q -m faults tests/flows

lowest: $(READY)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct -r pyproject.toml
	$(BIN)/uv pip install --quiet --python $(LOWEST) --no-deps -e .
	$(LOWEST)/bin/python tests/flows/lowest_versions.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements.lock -r pyproject.toml --extra bench
	for name in calculation whole_run in_service documents design_search dashboard; do $(BIN)/python benchmarks/$$name.py || exit; done

docs: $(READY)
	$(BIN)/python -m siltools.reports.reference_pages docs

site: $(READY)
	$(BIN)/zensical build --strict --clean
	@echo "Open build/site/index.html"

pictures: $(READY)
	PYTHONPATH=tests $(BIN)/python -m support.pictures $(OF)

lock: $(READY)
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "siltools needs Python 3.11 to 3.14: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q siltools flows dashboards
	touch $@
