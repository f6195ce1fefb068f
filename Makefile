# Every target installs what it needs into .venv.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: table test lint docs site test-site notebooks formal bench

table: $(VENV)/has-run
	@$(BIN)/certify table

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/has-run
	$(BIN)/python -m docs.tools.generate

site: $(VENV)/has-site
	$(BIN)/python -m docs.tools.site

test-site: site $(VENV)/has-test-site
	$(BIN)/pytest -q tests/site

notebooks: $(VENV)/has-dev
	$(BIN)/python notebooks/build.py $(CHECK)

formal: $(VENV)/has-run
	$(BIN)/certify verify --formal

bench: $(VENV)/has-test
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "ocrs-certify needs Python 3.11 or later; try make PYTHON=python3.11")'
	@$(PYTHON) -m venv $(VENV)

$(VENV)/has-run: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV) ..." >&2
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable . >&2
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ $(VENV)/has-run
