PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# One thread for each of pytest's workers. A file's tests stay together, since they share a browser or a server.
# Many tests start a Python, and without cached bytecode each would compile its libraries anew.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest \
	--numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: run test test-all lint bench screenshots

# make run ARGS="my_grid.m --port 8000"
run: $(VENV)/.installed
	$(BIN)/lodf-viz $(ARGS)

test: $(VENV)/.installed-test node_modules/.installed
	$(BIN)/python -m tests.browser.chromium
	$(PYTEST) -m "not peers and not slow" $(ARGS)

test-all: $(VENV)/.installed-test-all node_modules/.installed
	$(BIN)/python -m tests.browser.chromium
	$(PYTEST) --require-peers $(ARGS)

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
	$(BIN)/python -m docs.images.pictures
	$(BIN)/python -m docs.images.animation

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lodf-viz needs Python 3.11 or newer. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --no-compile --editable '.[$*]'
	touch $@

# Node only brings ESLint and axe. Without it, the tests that need axe fail, and the others still run.
node_modules/.installed: package.json
	@if command -v npm >/dev/null; then npm install --no-audit --no-fund --no-package-lock && touch $@; \
	else echo "npm is missing: install Node.js for ESLint and the accessibility tests." >&2; fi
