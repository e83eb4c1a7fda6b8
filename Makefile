PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo setup test lint

demo: setup
	$(BIN)/python -m lsopt instance=tr6-15 tlim=10

setup: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -q -n 2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports
	$(BIN)/mypy

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	$(BIN)/python -m lsopt.search.annealing.startup
	touch $@

# Some platforms have no wheels of the second set; the tests that need one are then skipped.
$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) -e ".[dev,highs,joblib,slurm]"
	$(INSTALL) -e ".[bench,gurobi,cplex,ray]" || echo "Some optional packages are not installed."
	touch $@
