(** The reference verifier in OCaml. Only Coq's own mappings are used, for booleans, options, pairs,
    lists, characters and strings, with the few functions on them that those three libraries
    replace. Numbers stay as Coq defines them. The command that writes the file is in
    reference.mk. *)

From Coq Require Export ExtrOcamlBasic ExtrOcamlChar ExtrOcamlNativeString.
From Classproof Require Export Extract.Reference.

(** These are inlined, or OCaml would allocate a closure for each step of each reader. *)
Extraction Inline bind yield lift fail ensure sized with_operand next_byte.

(** These are all the functions that the OCaml program calls. *)
Definition exported := (verify_class_with, decode_header, cause_name).
