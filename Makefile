# Every target sets up .venv by itself. ARGS passes flags on, as in `make verify ARGS="--seed 7"`.
PYTHON ?= python3
BIN := .venv/bin
ARGS ?=

.PHONY: verify test lint errata bench install install-dev

verify: install
	@$(BIN)/loopcheck verify $(ARGS)

test: install-dev
	$(BIN)/pytest -q -n auto $(ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

errata: install
	$(BIN)/loopcheck report --out reports $(ARGS)

bench: install-dev
	$(BIN)/python benchmarks/run.py $(ARGS)

install: .venv/installed
install-dev: .venv/installed-dev

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing loopcheck into .venv"
	@$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	@echo "Installing loopcheck and its development tools into .venv"
	@$(BIN)/python -m pip install --quiet --editable ".[dev,fast,cluster]"
	@touch $@ .venv/installed
