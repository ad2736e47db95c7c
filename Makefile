# Every target needs only Python and make, and installs what it lacks into .venv. The book's live
# cells also need npm. To pass options:
#   make chapter ARGS="03_local_optimum -p mu 6 --open"
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check
# A file's tests share fixtures, so they stay on one core. Unsorted, the slow browser tests start first.
PYTEST := $(BIN)/python -m pytest --numprocesses logical --dist loadfile --no-loadscope-reorder
FOREIGN_VENV := $(shell test -e .venv/pyvenv.cfg && ! sh .ci/owns-venv && echo empty-venv)

.PHONY: book chapter lab test test-fast lint bench empty-venv

book: .venv/.has-book
	$(BIN)/edo build $(ARGS)

chapter: .venv/.has-book
	$(BIN)/edo chapter $(ARGS)

# Jupyter's settings on this machine could open the server to others, turn its token off or choose
# another Python, so none is read but the list of .venv's own extensions.
lab: .venv/.has-lab
	@unset JUPYTER_PATH JUPYTER_TOKEN JUPYTER_TOKEN_FILE MPLBACKEND; \
	export JUPYTER_NO_CONFIG=1 JUPYTER_PREFER_ENV_PATH=1 PATH="$(abspath $(BIN)):$$PATH" \
		JUPYTERLAB_SETTINGS_DIR="$${JUPYTERLAB_SETTINGS_DIR:-.venv/lab/settings}" \
		JUPYTERLAB_WORKSPACES_DIR="$${JUPYTERLAB_WORKSPACES_DIR:-.venv/lab/workspaces}"; \
	exec $(BIN)/jupyter-lab --ip=127.0.0.1 --allow-root $$($(BIN)/python .ci/lab_extensions.py) \
		--LabApp.default_url=/lab/tree/notebooks $(ARGS)

test: .venv/.has-dev
	$(PYTEST) $(ARGS)

test-fast: .venv/.has-dev
	$(PYTEST) -m "not slow" $(ARGS)

lint: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/check_complexity.py edo_lib
	$(BIN)/python .ci/check_docstrings.py
	$(BIN)/mypy

bench: .venv/.has-dev
	$(BIN)/python -m benchmarks $(ARGS)

# JupyterLab's settings stay, and so does an environment that .venv is only a link to.
empty-venv:
	@$(PYTHON) .ci/check_platform.py
	@echo ".venv was made for another folder or Python. Making it again, with only the pinned packages."
	@if test -L .venv; then rm .venv; \
	else find .venv -mindepth 1 -maxdepth 1 ! -name lab -exec rm -rf {} +; fi

.venv/.has-book: requirements.txt pyproject.toml $(FOREIGN_VENV)
	@if test -x $(BIN)/pip; then $(BIN)/python .ci/check_platform.py; \
	else $(PYTHON) .ci/check_platform.py && $(PYTHON) -m venv .venv; fi
	$(PIP) --requirement requirements.txt
	$(PIP) --no-deps --editable .
	touch $@

.venv/.has-lab: requirements-lab.txt .venv/.has-book
	$(PIP) --requirement requirements-lab.txt
	touch $@

.venv/.has-dev: requirements-dev.txt .venv/.has-lab
	$(PIP) --requirement requirements-dev.txt
	touch $@
