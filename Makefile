# Each target first creates .venv from the pinned versions, if it needs to.
PYTHON ?= python3
PRESET ?= quick
RUN := .venv/bin/python -m

.PHONY: reproduce beyond book slides lab test bench notebooks docs lock

reproduce beyond: .venv/workflow
	$(RUN) snakemake $@ --config preset=$(PRESET)

book slides: .venv/book
	$(RUN) snakemake $@

lab: .venv/workflow
	PATH="$$PWD/.venv/bin:$$PATH" $(RUN) jupyterlab notebooks/00_start.ipynb

test: .venv/dev
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	CSVQ_PROGRESS=0 $(RUN) pipeline.warm
	$(RUN) pytest -q -rs -n 2 --dist loadscope --nbval --nbval-current-env tests csvqlib notebooks

bench: .venv/dev
	$(RUN) benchmarks $(SUITES)

# Store fresh outputs in the notebooks.
notebooks: .venv/workflow
	$(RUN) pipeline.refresh

# Rewrite the README's and the docs' result tables from the committed CSVs.
docs: .venv/workflow
	$(RUN) pipeline.quotes

# Needs uv.
lock:
	echo "# Pinned versions for the Makefile. Regenerate with: make lock" > requirements.new
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate >> requirements.new
	mv requirements.new requirements.txt

.venv/bin/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed; set PYTHON=")'
	$(PYTHON) -m venv .venv

.venv/workflow .venv/book .venv/dev: pyproject.toml requirements.txt | .venv/bin/python
	$(RUN) pip install --quiet --no-compile --constraint requirements.txt --editable ".[$(@F)]"
	touch $@
