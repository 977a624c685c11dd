PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
TORCH := $(shell grep '^torch==' requirements.txt)
TORCH_INDEX ?= https://download.pytorch.org/whl/cpu
SYSTEM := $(shell uname -s)
NODE_MODULES := tests/conformance/node_modules/.package-lock.json

.PHONY: help install cpu-torch demo test lint conformance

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
	@$(MAKE) --no-print-directory cpu-torch
	$(BIN)/python -m pip install --requirement requirements.txt --editable .
	$(BIN)/python -m compileall -q asys_mcp
	touch $@

# On Linux, PyPI's torch brings 4 GB of CUDA libraries that nothing here uses. With --no-deps, every other
# package still comes from the configured sources, at its pinned version.
cpu-torch:
ifeq ($(SYSTEM),Linux)
	@echo "Looking for the CPU build of torch in pip's configured sources."
	@$(BIN)/python -m pip install --no-deps --quiet $(TORCH)+cpu 2>/dev/null || \
		{ echo "They do not have it. Trying $(TORCH_INDEX)."; \
		  $(BIN)/python -m pip install --no-deps --retries 2 --index-url $(TORCH_INDEX) $(TORCH)+cpu; } || \
		echo "Warning: found no CPU build of torch. The default build works too, but takes about 5 GB." \
			"To use a mirror, stop now and run: make install TORCH_INDEX=URL" >&2
endif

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
