PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench figures

demo: .venv/has-plot
	mkdir -p build
	$(BIN)/batten resample examples/waypoints.csv --step 0.5 -o build/demo.csv --plot build/demo.png
	@echo "Wrote the points to build/demo.csv and their picture to build/demo.png"

test: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

bench: .venv/has-bench
	$(BIN)/python -m benchmarks

figures: .venv/has-dev
	for script in docs/figures/[a-z]*.py; do $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
