PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# pyeda compiles C that clang 16, gcc 14 and their successors reject without these flags.
PYEDA_CFLAGS := -std=gnu17 -Wno-incompatible-pointer-types
INSTALL := CFLAGS="$(CFLAGS) $(PYEDA_CFLAGS)" $(BIN)/python -m pip install --quiet --editable

.PHONY: demo test lint docs

demo: $(VENV)/bdd.done
	$(BIN)/elasp query examples/dinner/* --query examples/unsafe-orders.rq

test: $(VENV)/test.done
	$(BIN)/python -m pytest --numprocesses auto

lint: $(VENV)/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/docs.done
	$(BIN)/python -m mkdocs build --strict

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.done: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[bdd,$*]'
	@touch $@
