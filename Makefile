PYTHON ?= python3
BIN := .venv/bin
# Python compiles what is used when it is first used, which is quicker than pip compiling everything.
unexport PYTHONDONTWRITEBYTECODE
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
PYTEST := $(BIN)/python -m pytest -n 3 --dist loadfile --no-loadscope-reorder

.PHONY: run test check test-scripts compile lint format bench pin

run: .venv/.installed
	$(BIN)/dsvm serve $(ARGS)

test: test-scripts compile
	@$(BIN)/python -m tests.browser.chromium
	$(PYTEST) $(ARGS)

# All that needs no browser.
check: lint test-scripts compile
	$(PYTEST) --ignore tests/browser $(ARGS)

test-scripts: node_modules/.installed
	@if command -v node >/dev/null; then node --test --test-reporter=dot tests/js/*/*.test.js; fi

# Once, before two test processes each would.
compile: .venv/.tools
	@$(BIN)/dsvm run >/dev/null

lint: .venv/.tools node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	npx --no-install biome ci --error-on-warnings
	npx --no-install tsc

format: .venv/.tools node_modules/.installed
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	npx --no-install biome check --write

bench: .venv/.tools
	$(PIP) tvopt diffrax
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
	@$(PYTHON) -c "import platform as p, sys; sys.exit((p.system(), p.machine()) == ('Darwin', 'x86_64') and \
		'Numba has no build for an Intel Mac, or for an Intel Python on a newer one: use the container, as docs/hosting.md says.')"
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) -r requirements.txt
	$(PIP) --no-deps -e .
	@touch $@

.venv/.tools: .venv/.installed requirements-dev.txt
	$(PIP) -r requirements-dev.txt
	@touch $@

node_modules/.installed: package-lock.json
	@if command -v npm >/dev/null; then npm ci --silent --no-audit --no-fund && touch $@; \
	else echo "Without npm the JavaScript is not checked, and the accessibility tests are skipped."; fi
