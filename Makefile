# Each target first creates .venv from the pinned versions, if it needs to.
PYTHON ?= python3
PRESET ?= quick
RUN := .venv/bin/python -m

# Where bytecode may not go beside the source, every process would compile its imports again.
ifdef PYTHONDONTWRITEBYTECODE
unexport PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX := $(CURDIR)/build/bytecode
endif

.PHONY: reproduce beyond real_signals book slides lab test bench notebooks docs lock

reproduce beyond real_signals: .venv/workflow
	@$(RUN) pipeline.progress $@ --config preset=$(PRESET)

book slides: .venv/book
	$(RUN) snakemake $@

lab: .venv/workflow
	PATH="$$PWD/.venv/bin:$$PATH" $(RUN) jupyterlab notebooks/00_start.ipynb

test: .venv/dev
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	CSVQ_PROGRESS=0 $(RUN) pipeline.warm sparse & CSVQ_PROGRESS=0 $(RUN) pipeline.warm dense; wait
	$(RUN) pytest -q -rs -n 2 --dist loadscope --no-loadscope-reorder \
		--nbval --nbval-current-env tests csvqlib notebooks homework

bench: .venv/bench
	$(RUN) benchmarks $(SUITES)

# Store fresh outputs in the notebooks.
notebooks: .venv/workflow
	$(RUN) pipeline.refresh

# Rewrite the README's and the docs' result tables from the committed CSVs.
docs: .venv/workflow
	$(RUN) pipeline.quotes

# Needs uv. It also checks that every supported Python and platform has wheels for the pins.
lock:
	echo "# Pinned versions for the Makefile. Regenerate with: make lock" > requirements.new
	uv pip compile pyproject.toml --extra dev --extra bench --universal --python-version 3.11 \
		--no-header --no-annotate >> requirements.new
	mv requirements.new requirements.txt
	for python in 3.11 3.12 3.13; do \
	for platform in x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin; do \
		MACOSX_DEPLOYMENT_TARGET=14.0 uv pip compile -q pyproject.toml --extra dev -c requirements.txt \
		--python-version $$python --python-platform $$platform \
		--only-binary :all: --no-binary connection-pool >/dev/null || exit; \
	done; done

.venv/bin/python:
	@$(PYTHON) pipeline/supported.py
	$(PYTHON) -m venv .venv

.venv/workflow .venv/book .venv/dev .venv/bench: pyproject.toml requirements.txt | .venv/bin/python
	@echo "Installing the pinned packages into .venv, once. This takes a minute or two."
	@$(RUN) pip install --quiet --no-compile --constraint requirements.txt --editable ".[$(@F)]"
	touch $@
