PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
BUILT := _build/.built
BUILD := $(BIN)/jupyter-book build . --all -W -n --keep-going
SOURCES := _config.yml _toc.yml $(shell find book notebooks petro_models tools -type f \
	-not -path '*/__pycache__/*' -not -path '*/.*')

.PHONY: book test lint lab labs bench pdf pins clean

book: $(READY)
	rm -rf _build/html $(BUILT)
	$(BUILD)
	@touch $(BUILT)
	@echo "Open file://$(CURDIR)/_build/html/index.html"

test: $(BUILT)
	$(BIN)/python -m pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python tools/lint_pages.py
	$(BIN)/mypy

lab: $(READY)
	$(BIN)/jupyter-lab --LabApp.default_url=/lab/tree/notebooks

labs: $(READY)
	$(BIN)/python tools/make_labs.py

bench: $(READY)
	@status=0; for script in tests/benchmarks/bench_*.py; do \
		echo "== $$script"; $(BIN)/python $$script || status=1; done; exit $$status

pdf: $(READY)
	@command -v xelatex >/dev/null && command -v latexmk >/dev/null || \
		{ echo "make pdf needs xelatex and latexmk: see book/reference/running.md"; exit 1; }
	rm -rf _build/latex
	$(BUILD) --builder latex
	cd _build/latex && latexmk -xelatex -interaction=nonstopmode -halt-on-error -quiet \
		archies-law-revisited.tex
	@echo "Open _build/latex/archies-law-revisited.pdf"

# Needs uv. Its lock file records registry addresses, so only the export is kept.
pins:
	uv export --quiet --upgrade --all-groups --no-hashes --no-emit-project --no-header \
		--no-annotate --output-file requirements.txt
	rm uv.lock

clean:
	rm -rf _build

$(BUILT): $(READY) $(SOURCES)
	$(MAKE) book

$(READY): requirements.txt pyproject.toml tools/lab_settings.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or newer is needed: try make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python tools/lab_settings.py
	@touch $@
