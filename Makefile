PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench screenshots

# make run ARGS="my_grid.m --port 8000"
run: $(VENV)/.installed
	$(BIN)/lodf-viz $(ARGS)

test: $(VENV)/.installed-test node_modules/.installed
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/.installed-lint node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx eslint assets

bench: $(VENV)/.installed-bench
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m benchmarks $(ARGS)

screenshots: $(VENV)/.installed-test
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m docs.images.record

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lodf-viz needs Python 3.11 or newer. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[$*]'
	touch $@

# Node only brings ESLint and axe. Without it, the accessibility tests skip (except in CI).
node_modules/.installed: package.json
	@if command -v npm >/dev/null; then npm install --no-audit --no-fund --no-package-lock && touch $@; fi
