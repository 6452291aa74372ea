(** Joining the states of some edges into a table: Klein and Nipkow's [propa] (3.2). *)

From Coq Require Import List.
From Classproof Require Export Dataflow.Problem.
Import ListNotations.

Section Propagation.
  Context {A : Type} (L : semilattice A).

  (** Joins each edge's state into the table at its target, and adds to [raised] each point whose
      state has changed. *)
  Fixpoint propagate (edges : list (edge A)) (t : table A) (raised : list point)
      : outcome (failure A) (table A * list point) :=
    match edges with
    | [] => Accepted (t, raised)
    | (q, s) :: rest =>
        match get t q with
        | None => propagate rest (set t q s) (q :: raised)
        | Some old =>
            if leb L s old then propagate rest t raised
            else match join L old s with
                 | Some new => propagate rest (set t q new) (q :: raised)
                 | None => Refused (Incompatible q s)
                 end
        end
    end.

  (** Whether the table's state at the edge's target is at least the edge's state. *)
  Definition is_subsumed (t : table A) (e : edge A) : bool :=
    match get t (fst e) with Some there => leb L (snd e) there | None => false end.
End Propagation.
