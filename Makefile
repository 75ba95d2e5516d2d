# `make` runs the study, `make reproduce` the paper's part of it, and `make test` the tests.
# ARGS go to Snakemake or to pytest.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: study reproduce test test-quick test-all test-export test-snakemakes lint schema benchmark

study: .venv/has-requirements
	@$(BIN)/mct1evo run $(ARGS)

reproduce: .venv/has-requirements
	@$(BIN)/mct1evo run reproduce $(ARGS)

test: .venv/has-requirements
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not thorough" $(ARGS)

test-quick: .venv/has-requirements
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow and not thorough" $(ARGS)

# What `make test` leaves out: statistical validation, hosting and installs.
test-all: .venv/has-requirements
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m thorough $(ARGS)

test-export: .venv/has-simulator
	$(BIN)/pytest tests/acceptance/test_export_simulator.py $(ARGS)

# The oldest Snakemake that we accept and the newest there is, each in front of the pinned one.
test-snakemakes: .venv/has-requirements
	rm -rf .venv/oldest .venv/newest
	$(BIN)/pip install --quiet --no-deps --target .venv/oldest --requirement envs/oldest.txt
	$(BIN)/pip install --quiet --target .venv/newest 'snakemake<10'
	for which in oldest newest; do \
		PYTHONPATH="$$PWD/.venv/$$which" $(BIN)/pytest tests/running -m engine $(ARGS) || exit; \
	done

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

schema: .venv/has-requirements
	$(BIN)/python -m mct1evo.study.json_schema

benchmark: .venv/has-simulator .venv/has-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

# An environment that came with a moved or copied checkout would run the code in the old place.
MOVED := $(shell test -s .venv/place && test "$$(cat .venv/place)" != "$$(pwd -P)" && echo yes)
.PHONY: $(if $(MOVED),.venv/has-requirements)

.venv/has-requirements: envs/requirements.txt pyproject.toml
	$(PYTHON) -m venv $(if $(MOVED),--clear) .venv
	@pwd -P > .venv/place
	$(BIN)/pip install --quiet --requirement $<
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

.venv/has-%: envs/%.txt .venv/has-requirements
	$(BIN)/pip install --quiet --requirement $<
	touch $@
