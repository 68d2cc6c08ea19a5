PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest

.PHONY: audit test test-slow test-all lint lowest bench mutation

audit: .venv/.base
	$(BIN)/python -m verify.bc

test: .venv/.dev
	$(BIN)/python -m pytest -n auto --dist worksteal -m "not slow"

test-slow: .venv/.dev
	$(BIN)/python -m pytest -n auto --dist worksteal -m slow

test-all: .venv/.dev
	$(BIN)/python -m pytest -n auto --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

# A short check at the lowest versions that pyproject.toml allows. What those depend on is at its newest.
lowest: .venv/.dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --compile-bytecode --resolution lowest-direct \
		--requirement pyproject.toml --extra cluster --extra choco
	$(BIN)/uv pip install --quiet --python $(LOWEST) --no-deps --no-cache .
	$(LOWEST)/bin/pytest --quiet --override-ini pythonpath= .ci/lowest.py

bench: .venv/.base
	$(BIN)/python -m benchmarks $(ONLY)

mutation: .venv/.dev
	$(BIN)/python -m pip install --quiet --editable ".[mutation]"
	$(BIN)/mutmut run $(if $(ONLY),"$(ONLY)")
	$(BIN)/mutmut results

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# pychoco has no wheel for some platforms; its tests skip there.
.venv/.dev: .venv/.base
	$(BIN)/python -m pip install --quiet --editable ".[dev,cluster]"
	-$(BIN)/python -m pip install --quiet --editable ".[choco]"
	touch $@
