# The extracted verifier. This file is a part of the Makefile one directory up.

# In the order of their dependencies.
HAND_WRITTEN := verifier.ml server.ml main.ml
OCAMLOPT := ocamlfind ocamlopt -inline 100 -I build

.PHONY: reference

reference: build/classproof-reference

build/proved.ml: Extract/Extraction.vo
	mkdir -p build
	echo 'Require Import Classproof.Extract.Extraction. Extraction "$@" exported.' > build/Write.v
	coqc -q -Q . Classproof -w +default build/Write.v

build/proved.cmx: build/proved.ml
	$(OCAMLOPT) -w -a -c build/proved.mli $<

build/classproof-reference: build/proved.cmx $(addprefix Extract/,$(HAND_WRITTEN))
	cp $(addprefix Extract/,$(HAND_WRITTEN)) build
	$(OCAMLOPT) -w +a-4-70 -warn-error +a -strict-sequence \
	  $< $(addprefix build/,$(HAND_WRITTEN)) -o $@.new
	mv $@.new $@
