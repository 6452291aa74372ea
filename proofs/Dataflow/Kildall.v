(** Kildall's algorithm (Klein and Nipkow, 3.2): infer the least typing. A worklist holds the points
    whose state has changed since their instruction was last applied. *)

From Coq Require Import List Wellfounded.
From Classproof Require Export Dataflow.Problem.
From Classproof Require Import Dataflow.Iteration Dataflow.PropagationProofs Dataflow.Worklist.
Import ListNotations.

Section Kildall.
  Context {A : Type} (L : semilattice A) (P : problem L).

  Definition visit_next (state : table A * worklist)
      : turn (table A * worklist) (outcome (failure A) (table A)) :=
    let (t, work) := state in
    match work with
    | Idle => Done (Accepted t)
    | Waiting a p b =>
        match get t p with
        | None => Again (t, meld a b)
        | Some s =>
            match step P p s with
            | None => Done (Refused (Inapplicable p s))
            | Some edges =>
                match propagate L edges t [] with
                | Accepted (t', raised) => Again (t', push_all raised (meld a b))
                | Refused why => Done (Refused why)
                end
            end
        end
    end.

  (** Each visit raises a state or shortens the worklist. *)
  Lemma visits_end : well_founded (follows visit_next).
  Proof.
    eapply wf_incl; [| exact (progress_ends L (points P))].
    intros next [t [| a p b]]; unfold follows; cbn; [discriminate |].
    destruct (get t p) as [s |].
    - destruct (step P p s) as [edges |] eqn:stepped; [| discriminate].
      destruct (propagate L edges t []) as [[t' raised] |] eqn:done; intros [= <-].
      exact (propagate_progress L _ _ _ _ _ _ _ _ (proj2 (step_inside L P _ _ _ stepped)) done).
    - intros [= <-]. right. cbn. rewrite backlog_meld. auto.
  Qed.

  Definition kildall : outcome (failure A) (table A) :=
    iterate visit_next visits_end (set empty (entry P) (start P), Waiting Idle (entry P) Idle).
End Kildall.
