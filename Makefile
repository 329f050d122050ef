# Every target sets up .venv by itself. ARGS passes flags on, as in `make verify ARGS="--seed 7"`.
PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv-oldest
ARGS ?=
# The seconds that `make nightly` searches for; 1800 if empty.
BUDGET ?=
# The runs that `make merge` adds up, the folder for their sum, and the cache that nights build on.
SHARDS ?= reports/runs/shard-*
NIGHT ?= reports/runs/night
CACHE ?= .loopcheck

.PHONY: verify proofs nightly merge test test-quick test-oldest lint workflows api errata bench install install-dev

verify: install
	@$(BIN)/loopcheck verify $(ARGS)

proofs: install
	@$(BIN)/loopcheck prove --kernel $(ARGS)

nightly: install
	@$(BIN)/loopcheck nightly --database "$(CACHE)" $(if $(BUDGET),--budget "$(BUDGET)") $(ARGS)

merge: install
	@$(BIN)/loopcheck merge $(SHARDS) --out "$(NIGHT)" --database "$(CACHE)" $(ARGS)

test: install-dev
	$(BIN)/pytest -q -n auto $(ARGS)

test-quick: install-dev
	$(BIN)/pytest -q -n auto -m "not slow" $(ARGS)

test-oldest: $(OLDEST)/installed
	PATH="$(abspath $(OLDEST))/bin:$$PATH" pytest -q -n auto -m "not slow" $(ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

workflows: install-dev
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

api: install-dev
	$(BIN)/python tests/api_page.py

# The reports are committed, so the claims files among them must pass `make lint`.
errata: install-dev
	$(BIN)/loopcheck report --out reports $(ARGS)
	$(BIN)/ruff format --quiet reports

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

$(OLDEST)/installed: pyproject.toml .ci/oldest.py
	@echo "Installing loopcheck into $(OLDEST), with every direct dependency at its minimum"
	@$(PYTHON) -m venv --clear $(OLDEST)
	@$(OLDEST)/bin/python .ci/oldest.py > $(OLDEST)/minimums.txt
	@$(OLDEST)/bin/python -m pip install --quiet --requirement $(OLDEST)/minimums.txt --editable .
	@touch $@
