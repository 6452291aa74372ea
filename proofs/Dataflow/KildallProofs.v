(** Kildall's algorithm succeeds exactly when there is a typing, and gives the least (Klein and
    Nipkow, theorem 1 and lemma 2). That it ends is part of its definition. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Kildall.
From Classproof Require Import Dataflow.Iteration Dataflow.PropagationProofs Dataflow.Worklist.
Import ListNotations.

Section Kildall.
  Context {A : Type} (L : semilattice A) (P : problem L).

  Record invariant (t : table A) (work : worklist) : Prop := {
    entered : admits L (get t) (entry P) (start P);
    stable_or_waiting : forall p s, get t p = Some s -> waits p work \/ stable L P (get t) p s;
    below_all : forall types, is_typing P types -> below L (get t) types;
  }.

  Lemma invariant_at_start :
    invariant (set empty (entry P) (start P)) (Waiting Idle (entry P) Idle).
  Proof.
    split.
    - apply admits_own, get_set_same.
    - intros p s. rewrite get_set, get_empty. cbn.
      destruct (N.eqb_spec (entry P) p); [auto | discriminate].
    - intros types [fits _]. auto using set_below, empty_below.
  Qed.

  Lemma visit_stays_below types t p s : is_typing P types -> below L (get t) types ->
    get t p = Some s ->
    exists edges t' raised, step P p s = Some edges /\
      propagate L edges t [] = Accepted (t', raised) /\ below L (get t') types.
  Proof.
    intros typing lower found.
    destruct (typing_bounds_step L P _ _ _ typing (lower _ _ found)) as (edges & stepped & fit).
    destruct (propagate_least L _ _ t [] lower fit) as (t' & raised & done). eauto.
  Qed.

  Lemma visit_keeps_invariant t a p b s edges t' raised :
    invariant t (Waiting a p b) -> get t p = Some s -> step P p s = Some edges ->
    propagate L edges t [] = Accepted (t', raised) -> invariant t' (push_all raised (meld a b)).
  Proof.
    intros [fits settled least] found stepped done.
    destruct (propagate_upper L _ _ _ _ _ done) as [rise fit]. split.
    - eauto using admits_rise.
    - intros q u. rewrite waits_push_all, waits_meld.
      destruct (propagate_reports L _ _ _ _ _ q done) as [| [_ ->]]; [auto |]. intros there.
      destruct (settled _ _ there) as [[<- | waiting] | was_stable]; eauto using stable_rise.
      right. exists edges. split; [congruence | exact fit].
    - intros types typing.
      destruct (visit_stays_below _ _ _ _ typing (least _ typing) found)
        as (same & t'' & ? & again & done_again & lower).
      replace t' with t'' by congruence. exact lower.
  Qed.

  Lemma kildall_is_right : is_right L P (kildall L P).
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
      1: eapply visit_keeps_invariant; eassumption.
      all: intros [types typing].
      all: destruct (visit_stays_below _ _ _ _ typing (least _ typing) found)
        as (? & ? & ? & ? & ? & _); congruence.
    - cbn. split; auto. intros q u there. rewrite waits_meld.
      destruct (settled _ _ there) as [[<- |] |]; auto. congruence.
  Qed.

  Theorem kildall_correct :
    ((exists t, kildall L P = Accepted t) <-> typable P) /\
    forall t, kildall L P = Accepted t ->
      is_typing P (get t) /\ forall types, is_typing P types -> below L (get t) types.
  Proof. apply right_result, kildall_is_right. Qed.
End Kildall.
