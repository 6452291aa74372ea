# `make` builds the proofs, `make reference` the extracted verifier, and `make check` audits both.

SOURCES := $(sort $(patsubst ./%,%,$(shell find . -name '*.v' -not -path './build/*')))

.PHONY: all check clean FORCE

all: Makefile.coq
	$(MAKE) -f Makefile.coq

# One after the other, since both build the same files.
check: all
	$(MAKE) reference
	./audit

%.vo: Makefile.coq FORCE
	$(MAKE) -f Makefile.coq $@

Makefile.coq: FORCE
	@coq_makefile -f _CoqProject $(SOURCES) -o $@

clean: Makefile.coq
	$(MAKE) -f Makefile.coq cleanall
	rm -rf build Makefile.coq Makefile.coq.conf

include Extract/reference.mk
