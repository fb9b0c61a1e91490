# Every target sets up what it needs in .venv. Only Python 3.11 or later is assumed.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run demo check test lint bench

run: .venv/.installed
	@exec $(BIN)/citewire run

demo: .venv/.installed
	@exec $(BIN)/citewire demo

# The quick loop. tests/conftest.py says which tests are slow.
check: lint
	$(BIN)/pytest --numprocesses auto -m "not slow" $(ARGS)

test: .venv/.installed-dev
	$(BIN)/pytest --numprocesses auto $(ARGS)

# The first four read the corpora, and the last two need PostgreSQL and Redis: docs/performance.md.
BENCH ?= readers indexing walk embedding catalog_size idle small_machine pages weekly
bench: .venv/.installed-dev
	for name in $(BENCH); do $(BIN)/python -m benchmarks.$$name || exit; done

# mypy cannot follow the package's folder mapping, so it reads a copy laid out as installed.
lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed && cp -Rp citewire build/typed/
	cp -Rp daemon workers templates migrations build/typed/citewire/
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml \
		--cache-dir ../../.mypy_cache -p citewire

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "Citewire needs Python 3.11 or later. Name one: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Citewire into .venv. This happens once."
	$(INSTALL) --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev,plot,postgres]'
	@touch $@ .venv/.installed
