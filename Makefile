# The first four targets install what they need on Debian 12 or 13 (as root, or through sudo).
export VENV ?= $(CURDIR)/.venv
export QT_QPA_PLATFORM = offscreen
PYTHON = /usr/bin/python3

.PHONY: demo test zip bench test-other-debian test-oldest test-newest accuracy docs translations clean

demo: zip
	@tools/install run
	@$(PYTHON) tools/demo.py

test:
	@tools/install test
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	tools/typecheck
	@# From a virtual environment, Debian 13's pyproj does not find its data.
	PROJ_DATA=/usr/share/proj $(VENV)/bin/pytest -q -n 2 --dist loadfile tests

zip:
	@tools/install zip
	@$(PYTHON) tools/package.py

bench:
	@tools/install bench
	$(VENV)/bin/python benchmarks/speed.py $(ONLY)

test-other-debian:
	tools/other-debian

test-oldest test-newest:
	tools/conda-test $(@:test-%=%)

accuracy:
	@tools/install run
	$(PYTHON) benchmarks/accuracy.py $(SCENES)

docs:
	@tools/install run
	$(PYTHON) tools/reference.py

translations:
	$(PYTHON) tools/translations.py

clean:
	rm -rf build dist
