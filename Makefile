PYTHON ?= python3
SOURCES := pyproject.toml $(shell find src compiler -not -path '*__pycache__*')
export NO_MKDOCS_2_WARNING := 1

# Without it, every process of the tests and the benchmark would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo docs test bench figures wheel

# Quick jobs run on an editable install, in which Numba compiles each kernel on first use.

demo: .venv/has-plot
	mkdir -p build
	.venv/bin/batten resample examples/waypoints.csv --step 0.5 -o build/demo.csv --plot build/demo.png
	@echo "Wrote the points to build/demo.csv and their picture to build/demo.png"

docs: .venv/has-docs
	.venv/bin/mkdocs build
	@echo "Wrote build/site/index.html. For its search to work, run: .venv/bin/mkdocs serve"

figures: .venv/has-dev
	for script in docs/figures/[a-z]*.py; do .venv/bin/python $$script || exit 1; done

.venv/has-%: pyproject.toml | .venv/bin/python
	.venv/bin/python -m pip install --quiet --editable ".[$*]"
	touch $@

.venv/bin/python:
	$(PYTHON) -m venv .venv

# Tests and benchmarks run on the built wheel. Only the last line of `test` can see Numba.

test: BIN := build/env-dev/bin
test: build/env-dev/ready build/numba
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/mkdocs build
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --pyargs tests/ batten
	PYTHONPATH="$(CURDIR)/build/numba" BATTEN_KERNELS=numba \
		$(BIN)/pytest -n 2 tests/kernels/with_numba tests/kernels/test_calls.py

bench: build/env-bench/ready
	build/env-bench/bin/python -m benchmarks $(PARTS)

wheel: build/wheel/ready

build/wheel/ready: $(SOURCES) | .venv/bin/python
	rm -rf $(@D)
	.venv/bin/python -m pip wheel --quiet --no-deps --wheel-dir $(@D) .
	touch $@
	@ls $(@D)/*.whl

build/env-%/ready: build/wheel/ready
	test -d $(@D) || $(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet $(if $(filter dev,$*),--no-compile) "$$(ls build/wheel/*.whl)[$*]"
	$(@D)/bin/python -m pip install --quiet --force-reinstall --no-deps build/wheel/*.whl
	touch $@

build/numba: | build/env-dev/ready
	build/env-dev/bin/python -m pip install --quiet --no-compile --target $@ numba
