PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo test test-install lint stubs baseline bench load

demo: .venv/.base
	$(BIN)/python examples/demo.py

test: .venv/.test
	$(BIN)/python -m compileall -q solvers protos/python server clients/python clients/cli
	$(BIN)/equicore compile
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 3 --dist loadgroup -m "not install"

test-install: .venv/.test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m install tests/deploy tests/release

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint protos
	$(BIN)/buf format --diff --exit-code protos
	$(BIN)/buf breaking protos --against protos/baseline.binpb
	$(BIN)/python protos/generate.py --check

stubs: .venv/.lint
	$(BIN)/python protos/generate.py

# Run at each release, so that `make lint` protects whatever the release added to the contract.
baseline: .venv/.lint
	$(BIN)/buf build protos --exclude-source-info --output protos/baseline.binpb

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

load: .venv/.bench
	$(BIN)/python -m benchmarks.load $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Equicore needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
