PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo test lint lint-python lint-sql mutate bench install requirements wheels

demo: $(INSTALLED)
	$(BIN)/cuadre demo

test: lint
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

# Side by side, because mypy uses only one core.
lint: $(INSTALLED)
	$(MAKE) --jobs 2 lint-python lint-sql

lint-python: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

lint-sql: $(INSTALLED)
	$(BIN)/sqlfluff lint --processes 2 dbt_project/models dbt_project/tests sql

mutate: $(INSTALLED)
	$(BIN)/python -m tools.mutate $(ARGS)

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

install: $(INSTALLED)

# Without bytecode, importing the libraries takes twice as long.
# uv installs several times faster, but it does not read pip's settings, so pip takes over if it fails.
$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14) and "Cuadre needs Python 3.11, 3.12 or 3.13: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements.txt uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --requirement requirements.txt || \
		$(BIN)/pip install --quiet --compile --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/pip check
	$(BIN)/python -m compileall -q orchestration benchmarks tools
	touch $@

requirements: $(INSTALLED)
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make requirements" --output-file requirements.txt $(ARGS)
	$(MAKE) wheels

# Every pin must install without a compiler on the systems that users have.
wheels: $(INSTALLED)
	for system in x86_64-pc-windows-msvc aarch64-apple-darwin x86_64-apple-darwin; do for version in 3.11 3.12 3.13; do \
		$(BIN)/uv pip install --quiet --dry-run --target build/wheels --only-binary :all: --python $(BIN)/python \
			--python-platform $$system --python-version $$version --requirement requirements.txt || exit 1; done; done
