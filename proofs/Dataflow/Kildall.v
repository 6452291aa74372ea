(** Kildall's algorithm (Klein and Nipkow, 3.2): infer the least typing. A worklist holds the points
    whose state has changed since their instruction was last applied. *)

From Coq Require Import List Wellfounded.
From Classproof Require Export Dataflow.Problem.
From Classproof Require Import Dataflow.Iteration Dataflow.PropagationProofs Dataflow.Worklist.
Import ListNotations.

Section Kildall.
  Context {A : Type} (L : semilattice A) (P : problem L).

  Definition kildall_step (state : table A * worklist)
      : loop_step (table A * worklist) (outcome (failure A) (table A)) :=
    let (t, work) := state in
    match work with
    | Empty => Done (Accepted t)
    | Node a p b =>
        match get t p with
        | None => Continue (t, meld a b)
        | Some s =>
            match step P p s with
            | None => Done (Refused (Inapplicable p s))
            | Some edges =>
                match propagate L edges t [] with
                | Accepted (t', raised) => Continue (t', push_all raised (meld a b))
                | Refused why => Done (Refused why)
                end
            end
        end
    end.

  (** The algorithm terminates, since each step raises a state or shortens the worklist. *)
  Lemma kildall_terminates : well_founded (is_next_state kildall_step).
  Proof.
    eapply wf_incl; [| exact (termination_order_wf L (points P))].
    intros next [t [| a p b]]; unfold is_next_state; cbn; [discriminate |].
    destruct (get t p) as [s |].
    - destruct (step P p s) as [edges |] eqn:stepped; [| discriminate].
      destruct (propagate L edges t []) as [[t' raised] |] eqn:done; intros [= <-].
      exact (propagate_decreases L _ _ _ _ _ _ _ _ (proj2 (step_bounded L P _ _ _ stepped)) done).
    - intros [= <-]. right. cbn. rewrite size_meld. auto.
  Qed.

  Definition kildall : outcome (failure A) (table A) :=
    iterate kildall_step kildall_terminates
      (set empty (entry P) (start P), Node Empty (entry P) Empty).
End Kildall.
