PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --compile --constraint constraints.txt

.PHONY: demo test test-slow collection lint benchmarks

demo: .venv/installed
	$(BIN)/sovrisk demo

test: .venv/installed-dev
	$(BIN)/pytest -m "not slow" --numprocesses 2 --dist loadfile

test-slow: .venv/installed-dev
	$(BIN)/pytest -m slow --numprocesses 2 --dist loadfile

# Parallel workers must find the same tests. These zones are 26 hours apart, so never on one date.
collection: .venv/installed-dev
	TZ=WEST+12 PYTHONHASHSEED=1 $(BIN)/pytest --collect-only -q >.venv/collected-1
	TZ=EAST-14 PYTHONHASHSEED=2 $(BIN)/pytest --collect-only -q >.venv/collected-2
	diff -I 'tests collected in' .venv/collected-1 .venv/collected-2

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

benchmarks: .venv/installed-dev
	for name in dry_run calibration simulation outlook compound root_finders commands weekly_run scale growth report fetch; do \
		$(BIN)/python -m benchmarks.$$name || missed=1; \
	done; test -z "$$missed"

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "Python 3.11 to 3.14 is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv. The first time takes a few minutes."
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q sovrisk
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) --editable ".[dask,dev]"
	touch $@
