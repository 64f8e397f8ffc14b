PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: setup verify compare test test-slow lint fuzz bench records baseline check-install test-lowest

setup: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q sdpverify algorithms corpus
	touch $@

# Further options go in ARGS, as in: make verify ARGS='--markdown report.md'
verify: $(READY)
	@$(BIN)/sdpverify verify --baseline corpus/baseline.json --html report.html $(ARGS)
	@$(BIN)/sdpverify claims --quick --brief --baseline corpus/claims.json

# Every algorithm on the whole benchmark library. Run it again to resume it.
compare: $(READY)
	@mkdir -p comparison
	@$(BIN)/sdpverify verify --suite benchmark --store comparison/journal.jsonl \
	  --html comparison/report.html --table comparison/terms.tex \
	  --summary comparison/ranking.tex --figure comparison/profiles.pdf $(ARGS)

# The tests start many processes. Where Python may write no bytecode, each would compile anew.
test: $(READY)
	$(BIN)/python -m compileall -q sdpverify algorithms corpus
	$(BIN)/pytest --quiet --numprocesses auto --dist worksteal $(ARGS)

test-slow: $(READY)
	$(BIN)/pytest --quiet --numprocesses auto -m slow $(ARGS)

# The tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv $(VENV)-lowest
	$(PYTHON) .ci/lowest_versions.py >$(VENV)-lowest/constraints.txt
	$(VENV)-lowest/bin/pip install --quiet --constraint $(VENV)-lowest/constraints.txt \
	  --editable '.[dask,paper]' pytest pytest-xdist
	$(VENV)-lowest/bin/pytest --quiet --numprocesses auto --dist worksteal $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict sdpverify algorithms corpus bench examples

# Those that take sets also get duplicates and supersets.
fuzz: $(READY)
	@set -e; runs=$$($(BIN)/python -c 'import sdpverify; \
	  [print(each["name"], "--non-minimal" * (each.get("takes", "sets") == "sets")) \
	   for each in sdpverify.list_available()["algorithms"]]'); \
	echo "$$runs" | while read -r run; do $(BIN)/sdpverify fuzz $$run $(ARGS) </dev/null; done

# FAULT_TREES names folders of Open-PSA files.
bench: $(READY)
	$(BIN)/python -m bench.install_peers
	$(BIN)/python -m bench $(addprefix --fault-trees=,$(FAULT_TREES)) $(ARGS)

records: $(READY)
	$(BIN)/sdpverify records corpus/records $(ARGS)
	cd corpus/records && grep -l '"minor-weights"' *.json | xargs sha256sum >../slow-records.txt

baseline: $(READY)
	$(BIN)/sdpverify verify --save-baseline corpus/baseline.json
	$(BIN)/sdpverify claims --save-baseline corpus/claims.json --brief

# SOURCES can be any of: wheel sdist git
check-install: $(READY)
	sh .ci/check-install $(BIN)/python $(or $(SOURCES),wheel)
