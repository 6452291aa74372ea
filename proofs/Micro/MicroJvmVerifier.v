(** The µJVM's verifier is Kildall's algorithm on its typing rules (Klein and Nipkow, 4.3.3). It
    takes the proof that the program is well formed, since only then do the types form a
    semilattice. *)

From Classproof Require Import Dataflow.Kildall Micro.MicroJvmFlow.
From Classproof Require Export Dataflow.Problem Micro.MicroJvm.

Section Program.
  Variables (P : program bytecode) (well_formed : is_well_formed P = true).

  Definition infer (c : name) (m : method bytecode) : outcome _ (table state_type) :=
    kildall (state_lattice P well_formed) (problem_of P well_formed c m).

  Definition accepts (c : name) (m : method bytecode) : bool :=
    match infer c m with Accepted _ => true | Refused _ => false end.

  Definition accepts_program : bool := forallb (fun '(c, k) => forallb (accepts c) (methods k)) P.
End Program.
