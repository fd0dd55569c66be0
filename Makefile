PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
SOURCES := harness adapters implementations

.PHONY: run test test-slow coverage lint packaging bench matrix

run: $(READY)
	$(BIN)/falderal-py run spec/

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

test-slow: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m slow tests

coverage: $(READY)
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest -n auto --dist worksteal
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage html --quiet
	$(BIN)/coverage report

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

packaging: $(READY)
	PYTHON=$(PYTHON) sh .ci/packaging

# An installed peer has its bytecode, so we must have ours.
bench: $(READY)
	$(BIN)/python -m compileall -q $(SOURCES)
	$(BIN)/python -m benchmarks

matrix: $(READY)
	$(BIN)/python reports/refresh.py

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q $(SOURCES)
	touch $@
