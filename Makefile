PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
NODE_MODULES := tests/conformance/node_modules/.package-lock.json

.PHONY: help install demo test lint conformance

help:
	@echo "make install      set up .venv from the pinned versions"
	@echo "make demo         replay a short search; needs no model or key"
	@echo "make test         run the tests"
	@echo "make lint         run ruff and mypy"
	@echo "make conformance  check the server with independent MCP clients; needs npm"

install: $(INSTALLED)

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "asys-mcp needs Python 3.11 or newer. Name one: make PYTHON=python3.12 $(MAKECMDGOALS)" >&2; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --requirement requirements.txt --editable .
	$(BIN)/python -m compileall -q asys_mcp
	touch $@

demo: $(INSTALLED)
	$(BIN)/asys-mcp demo

test: $(INSTALLED)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

conformance: $(INSTALLED) $(NODE_MODULES)
	cd tests/conformance && npm test

$(NODE_MODULES): tests/conformance/package-lock.json
	cd tests/conformance && npm ci --ignore-scripts
