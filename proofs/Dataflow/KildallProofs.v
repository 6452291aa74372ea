(** Kildall's algorithm succeeds exactly when there is a typing, and gives the least (Klein and
    Nipkow, theorem 1 and lemma 2). That it ends is part of its definition. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Kildall.
From Classproof Require Import Dataflow.Iteration Dataflow.PropagationProofs Dataflow.Worklist.
Import ListNotations.

Section Kildall.
  Context {A : Type} (L : semilattice A) (P : problem L).

  Record invariant (t : table A) (work : worklist) : Prop := {
    subsumes_start : subsumes L (get t) (entry P) (start P);
    stable_or_in_worklist : forall p s, get t p = Some s ->
      in_worklist p work \/ stable L P (get t) p s;
    le_all_typings : forall types, is_typing P types -> assignment_le L (get t) types;
  }.

  Lemma invariant_at_start :
    invariant (set empty (entry P) (start P)) (Node Empty (entry P) Empty).
  Proof.
    split.
    - apply subsumes_own, get_set_same.
    - intros p s. rewrite get_set, get_empty. cbn.
      destruct (N.eqb_spec (entry P) p); [auto | discriminate].
    - intros types [fits _]. auto using set_le, empty_le.
  Qed.

  Lemma step_stays_le types t p s : is_typing P types -> assignment_le L (get t) types ->
    get t p = Some s ->
    exists edges t' raised, step P p s = Some edges /\
      propagate L edges t [] = Accepted (t', raised) /\ assignment_le L (get t') types.
  Proof.
    intros typing lower found.
    destruct (typing_bounds_step L P _ _ _ typing (lower _ _ found)) as (edges & stepped & fit).
    destruct (propagate_least L _ _ t [] lower fit) as (t' & raised & done). eauto.
  Qed.

  Lemma step_keeps_invariant t a p b s edges t' raised :
    invariant t (Node a p b) -> get t p = Some s -> step P p s = Some edges ->
    propagate L edges t [] = Accepted (t', raised) -> invariant t' (push_all raised (meld a b)).
  Proof.
    intros [fits settled least] found stepped done.
    destruct (propagate_upper L _ _ _ _ _ done) as [rise fit]. split.
    - eauto using subsumes_monotone.
    - intros q u. rewrite in_push_all, in_meld.
      destruct (propagate_reports L _ _ _ _ _ q done) as [| [_ ->]]; [auto |]. intros there.
      destruct (settled _ _ there) as [[<- | waiting] | was_stable]; eauto using stable_monotone.
      right. exists edges. split; [congruence | exact fit].
    - intros types typing.
      destruct (step_stays_le _ _ _ _ typing (least _ typing) found)
        as (same & t'' & ? & again & done_again & lower).
      replace t' with t'' by congruence. exact lower.
  Qed.

  Lemma kildall_infers_least : infers_least_typing L P (kildall L P).
  Proof.
    unfold kildall.
    apply iterate_invariant with (invariant := fun state => invariant (fst state) (snd state));
      [| exact invariant_at_start].
    intros [t work] holds; cbn in *. pose proof holds as [fits settled least].
    destruct work as [| a p b].
    { split; [split; [exact fits |] | exact least]. now intros p s [[] |]%settled. }
    destruct (get t p) as [s |] eqn:found.
    - destruct (step P p s) as [edges |] eqn:stepped;
        [destruct (propagate L edges t []) as [[t' raised] |] eqn:done |].
      1: eapply step_keeps_invariant; eassumption.
      all: intros [types typing].
      all: destruct (step_stays_le _ _ _ _ typing (least _ typing) found)
        as (? & ? & ? & ? & ? & _); congruence.
    - cbn. split; auto. intros q u there. rewrite in_meld.
      destruct (settled _ _ there) as [[<- |] |]; auto. congruence.
  Qed.

  Theorem kildall_correct :
    ((exists t, kildall L P = Accepted t) <-> typable P) /\
    forall t, kildall L P = Accepted t ->
      is_typing P (get t) /\ forall types, is_typing P types -> assignment_le L (get t) types.
  Proof. apply infers_least_typing_spec, kildall_infers_least. Qed.
End Kildall.
