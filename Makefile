# The work is in tasks.py, which Windows shares.
PYTHON ?= python3

.PHONY: run test check lint

run test check lint:
	@$(PYTHON) tasks.py $@ $(ARGS)
