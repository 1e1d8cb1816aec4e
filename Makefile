PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint format bench pin

run: .venv/.installed .venv/.compiled
	$(BIN)/dsvm serve $(ARGS)

test: .venv/.tools .venv/.compiled node_modules/.installed
	@$(BIN)/python -m tests.browser.chromium
	@$(BIN)/dsvm run >/dev/null  # compiles the solver once, before two test processes each would
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.tools node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx --no-install biome ci --error-on-warnings

format: .venv/.tools node_modules/.installed
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	npx --no-install biome check --write

bench: .venv/.tools .venv/.compiled
	$(PIP) tvopt
	@$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m benchmarks $(ARGS)

# Pins again from pyproject.toml. ARGS=--upgrade moves to the newest versions.
pin: .venv/.tools
	$(PIN) -o requirements.txt
	$(PIN) --extra redis -c requirements.txt -o requirements-redis.txt
	$(PIN) --extra dev -c requirements-redis.txt -o requirements-dev.txt
PIN = $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pin" $(ARGS)

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed: make PYTHON=python3.12 ...')"
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) -r requirements.txt
	$(PIP) --no-deps -e .
	@touch $@

.venv/.tools: .venv/.installed requirements-dev.txt
	$(PIP) -r requirements-dev.txt
	@touch $@

# Numba notices a change only in the file of the function that it cached, not in those that it calls.
.venv/.compiled: .venv/.installed $(wildcard dsvm_core/compiled/*.py)
	@rm -f dsvm_core/compiled/__pycache__/*.nb?
	@touch $@

node_modules/.installed: package-lock.json
	@if command -v npm >/dev/null; then npm ci --silent --no-audit --no-fund && touch $@; \
	else echo "Without npm there is no JavaScript linter, and the accessibility tests are skipped."; fi
