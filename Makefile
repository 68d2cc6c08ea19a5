PYTHON ?= python3
BIN := .venv/bin

.PHONY: audit test lint bench

audit: .venv/.base
	$(BIN)/python -m verify.bc

test: .venv/.dev
	$(BIN)/python -m pytest -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: .venv/.base
	$(BIN)/python -m benchmarks $(ONLY)

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# pychoco has no wheel for some platforms; its tests skip there.
.venv/.dev: .venv/.base
	$(BIN)/python -m pip install --quiet --editable ".[dev,cluster]"
	-$(BIN)/python -m pip install --quiet --editable ".[choco]"
	touch $@
