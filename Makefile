PYTHON ?= python3
BIN := .venv/bin
SOURCE := core plugins storage services
INSTALLED := .venv/installed
READY := .venv/ready
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
NOT_INTEL_MAC := sys_platform != "darwin" or platform_machine != "x86_64"

.PHONY: demo season manual test big quick lint types types-windows format proto reference baseline benchmark pins

demo: $(INSTALLED)
	$(BIN)/lithodes assess aigkc-east

season: $(INSTALLED)
	$(BIN)/lithodes demo

manual: $(READY)
	$(BIN)/python -m sphinx --fail-on-warning --quiet docs build/manual
	@echo "Open build/manual/index.html"

# Three workers keep two cores busy while some tests wait for a server.
test: lint
	$(BIN)/pytest -n 3 -m "not big"

# Whole fits of Bristol Bay red king crab, snow crab and Tanner crab, and the how-to pages' examples.
big: $(READY)
	$(BIN)/pytest -n 2 -m big

# Everything but the whole fits and the real processes.
quick: $(READY)
	$(BIN)/pytest -n 2 -m "not slow"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(MAKE) --no-print-directory --jobs 2 types types-windows
	$(BIN)/lint-imports
	$(BIN)/buf lint proto
	for released in proto/released*.binpb; do $(BIN)/buf breaking proto --against $$released || exit 1; done

types: $(READY)
	$(BIN)/mypy

# It also finds the calls that only Linux has, so macOS needs no run of its own.
types-windows: $(READY)
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/windows $(SOURCE) examples

format: $(READY)
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

proto: $(READY)
	$(BIN)/python proto/generate.py services/lithodes_services/rpc/v1

# The pages of docs/reference that are generated from the code.
reference: $(READY)
	$(BIN)/python -m scripts.reference

# At a release: what is there now joins what later versions must still serve. Nothing is replaced.
baseline: VERSION = $(shell $(BIN)/python -c "import importlib.metadata as m; print(m.version('lithodes'))")
baseline: $(READY)
	@for file in tests/services/released/$(VERSION).tar.xz proto/released-$(VERSION).binpb; do \
		if [ -e $$file ]; then echo "$$file is released, and stays. Raise the version first." >&2; exit 1; fi; \
	done
	$(BIN)/python -m tests.release.surface
	$(BIN)/python -m tests.release.tables
	$(BIN)/python -m tests.services.released.make_store
	$(BIN)/buf build proto --exclude-source-info --output proto/released-$(VERSION).binpb

benchmark: $(READY)
	$(BIN)/python benchmarks/assess.py $(if $(GMACS),--gmacs $(GMACS))
	$(BIN)/python benchmarks/search.py --starts 0
	$(BIN)/python benchmarks/graphs.py
	$(BIN)/python benchmarks/diagnostics.py
	$(BIN)/python benchmarks/mcmc.py
	$(BIN)/python benchmarks/slips.py
	$(BIN)/python benchmarks/project.py
	$(BIN)/python benchmarks/closed_loop.py
	$(BIN)/python benchmarks/cpue.py
	$(BIN)/python benchmarks/spatial.py
	$(BIN)/python benchmarks/tables.py
	$(BIN)/python benchmarks/service.py
	$(BIN)/python benchmarks/soak.py --kills 50

# Pins the newest versions that pyproject.toml allows. An Intel Mac needs an older cryptography.
pins:
	rm -rf .venv
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	$(BIN)/pip freeze --exclude-editable | sed '/^cryptography==/s/$$/ ; $(NOT_INTEL_MAC)/' > constraints.txt

# An editable install does not compile the source as an ordinary one does.
$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q $(SOURCE)
	touch $@

$(READY): $(INSTALLED)
	$(INSTALL) --editable ".[dev]"
	touch $@
