PYTHON ?= python3
INSTANCE ?= instances/geometric.gr
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# These run again through plain Numba, in one process: two would compile the same kernels.
PLAIN_TESTS := tests/engines tests/heuristics

.PHONY: install run test test-plain test-oldest lint site bench submission

install: .venv/installed
	@$(BIN)/pace compile

$(BIN)/python:
	@$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@$(PIP) --editable . >&2
	@touch $@

# Few of the tools' modules are ever imported, so compiling them all would be wasted.
.venv/installed-dev: pyproject.toml | $(BIN)/python
	@$(PIP) --no-compile --editable '.[dev]' >&2
	@touch $@ .venv/installed

# From the environment, the shell takes the path as it is, whatever characters it has.
run: export INSTANCE := $(INSTANCE)
run: install
	@$(BIN)/python solver.py -- "$$INSTANCE"

test: .venv/installed-dev
	@$(BIN)/pace compile
	$(BIN)/python -m pytest --quiet --numprocesses 2 --dist worksteal

test-plain: .venv/installed-dev
	PACE_PLAIN_NUMBA=1 $(BIN)/python -m pytest --quiet $(PLAIN_TESTS)

# The tests on the lowest version of each package that pyproject.toml allows.
test-oldest:
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '[a-z-]+(\[[a-z]+\])?>=[0-9][0-9a-z.]*' pyproject.toml \
		| sed -E '/^setuptools/d; s/(\[[a-z]+\])?>=/==/' > build/oldest/pins.txt
	build/oldest/bin/pip install --quiet --constraint build/oldest/pins.txt --editable '.[dev]'
	build/oldest/bin/pace compile
	build/oldest/bin/python -m pytest --quiet --numprocesses 2
	PACE_PLAIN_NUMBA=1 build/oldest/bin/python -m pytest --quiet $(PLAIN_TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# With -n and -W, a broken link or an unknown name is an error.
site: .venv/installed-dev
	$(BIN)/sphinx-build -q -n -W --keep-going -E -d build/doctrees docs build/site

submission: .venv/installed
	@$(BIN)/python scripts/make_submission.py build/pace-submission.tar.gz

# family:size, for scripts/generate.py. Each needs the engines, and takes RC2 a second or more.
SAMPLES := planted-sat:330 planted-cover:300 cover:130 cover:160 mesh:400 mesh:625 geometric:4000 \
	regular:150 regular:180 watts-strogatz:160 watts-strogatz:240

bench: install
	@for sample in $(SAMPLES); do \
		mkdir -p build/samples/$${sample%:*}; \
		$(BIN)/python scripts/generate.py $${sample%:*} $${sample#*:} \
			> build/samples/$${sample%:*}/$${sample#*:}.gr; \
	done
	$(BIN)/pace bench build/samples --timeout 7 --baseline rc2 \
		--solver pace --solver 'rc2=$(BIN)/python scripts/peer_rc2.py'
