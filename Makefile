PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-all lint bench docs screenshots

run: .venv/.run
	$(BIN)/python -m cztqd_core $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -m "not slow" $(ARGS)

test-all: .venv/.dev
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: .venv/.bench
	$(BIN)/python -m tests.benchmarks $(ARGS)

docs: .venv/.dev
	$(BIN)/python -m tests.doc_tables

screenshots: .venv/.dev
	$(BIN)/python -m tests.screenshots

.venv/.run: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cztqd needs Python 3.11 or newer: set PYTHON=...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

.venv/.bench: .venv/.dev requirements-bench.txt
	$(BIN)/pip install --quiet -r requirements-bench.txt
	touch $@
