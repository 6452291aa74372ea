(** Code that passes against its declared frames has a typing that agrees with them (Rose, 8.1.3).
    The converse needs a state at every point, since the pass refuses dead code that has none. *)

From Coq Require Import Bool List NArith Sorted.
From Classproof Require Export Dataflow.Frames.
From Classproof Require Import Dataflow.PropagationProofs.
Import ListNotations.

Section Frames.
  Context {A : Type} (L : semilattice A) (P : problem L) (declared : table A).

  Lemma unmatched_or_subsumed edges q s : In (q, s) edges ->
    In (q, s) (unmatched_edges L declared edges) \/ subsumes L (get declared) q s.
  Proof.
    unfold unmatched_edges. rewrite filter_In, <- is_subsumed_spec.
    destruct (is_subsumed L declared (q, s)); auto.
  Qed.

  Lemma frame_at_accepts p carried s : frame_at L P declared p carried = Accepted s ->
    get declared p = Some s /\ carried = [] \/ get declared p = None /\ carried = [(p, s)].
  Proof.
    unfold frame_at. destruct (get declared p), carried as [| [q u] others]; try discriminate.
    - intros [= ->]. auto.
    - destruct (N.eqb_spec q p) as [-> |], others as [| [] ?]; intros [= ->] || discriminate. auto.
  Qed.

  (** [types] extends the declared frames with a stable state at each point of [rest]. The proof
      builds it from the last point backwards. *)
  Record extends_declared (rest : list point) (types : assignment A) : Prop := {
    agrees : forall p s, get declared p = Some s -> types p = Some s;
    elsewhere : forall p, ~ In p rest -> types p = get declared p;
    typed : forall p, In p rest -> exists s, types p = Some s /\ stable L P types p s;
  }.

  Lemma pass_sound rest : StronglySorted N.lt rest -> forall edges,
    check_frames_from L P declared rest edges = Accepted tt ->
    exists types, extends_declared rest types /\ subsumes_all L types edges.
  Proof.
    induction rest as [| p rest IH]; intros sorted edges; cbn.
    { destruct (unmatched_edges L declared edges) as [| [] ?] eqn:none; [intros _ | discriminate].
      exists (get declared). split; [split; auto; intros ? [] |].
      intros q s [edge | fit]%unmatched_or_subsumed; [now rewrite none in edge | exact fit]. }
    apply sorted_tail in sorted as (sorted & _ & fresh).
    destruct (frame_at _ _ _ _ _) as [s |] eqn:current; [apply frame_at_accepts in current | easy].
    destruct (step P p s) as [onward |] eqn:stepped; [| discriminate].
    intros (types & [agree outside settled] & fit)%(IH sorted).
    assert (rise : assignment_le L types (update types p s))
      by (apply le_update; rewrite outside by exact fresh; tauto).
    assert (still_agree : forall q u, get declared q = Some u -> update types p s q = Some u).
    { intros q u found. unfold update. destruct (N.eqb_spec p q); intuition congruence || auto. }
    exists (update types p s). split; [split |].
    - exact still_agree.
    - cbn. intros q away. rewrite update_other; auto.
    - intros q [<- | later].
      + exists s. split; [apply update_same |]. apply (stable_monotone L P _ _ _ _ rise).
        now exists onward.
      + destruct (settled q later) as (u & found & holds). exists u.
        rewrite update_other by (intros <-; contradiction). eauto using stable_monotone.
    - intros q u [edge | (frame & found & fits)]%unmatched_or_subsumed; [| exists frame; auto].
      destruct current as [[_ carried] | [_ carried]]; rewrite carried in edge; [destruct edge |].
      destruct edge as [[= <- <-] | []]. apply subsumes_own, update_same.
  Qed.

  Theorem frames_give_typing : check_frames L P declared = Accepted tt ->
    exists types, is_typing P types /\
      forall p, In p (points P) ->
        exists s, types p = Some s /\ forall frame, get declared p = Some frame -> frame = s.
  Proof.
    intros (types & [agree _ settled] & fit)%(pass_sound _ (points_sorted L P)).
    exists (restrict L P types). split.
    - apply typing_restrict; [apply fit; now left |].
      intros p s (u & found & holds)%settled there. congruence.
    - intros p inside. rewrite restrict_in_points by exact inside.
      destruct (settled p inside) as (s & found & _). exists s. split; [exact found |].
      intros frame there%agree. congruence.
  Qed.

  Theorem frames_sound : check_frames L P declared = Accepted tt -> typable P.
  Proof. intros (types & typing & _)%frames_give_typing. now exists types. Qed.

  Lemma none_unmatched edges :
    subsumes_all L (get declared) edges -> unmatched_edges L declared edges = [].
  Proof.
    intros fit.
    destruct (unmatched_edges L declared edges) as [| [q s] others] eqn:some; [reflexivity |].
    assert (edge : In (q, s) (unmatched_edges L declared edges)) by (rewrite some; now left).
    apply filter_In in edge as [fitting%fit%is_subsumed_spec unfit]. now rewrite fitting in unfit.
  Qed.

  Theorem frames_complete : is_typing P (get declared) ->
    (forall p, In p (points P) -> get declared p <> None) ->
    check_frames L P declared = Accepted tt.
  Proof.
    intros [entered settled]. unfold check_frames.
    assert (fit : subsumes_all L (get declared) [(entry P, start P)])
      by now intros q s [[= <- <-] | []].
    revert fit. generalize [(entry P, start P)].
    induction (points P) as [| p rest IH]; intros edges fit everywhere; cbn;
      rewrite (none_unmatched _ fit); [reflexivity |].
    unfold frame_at. destruct (get declared p) as [s |] eqn:found.
    - destruct (settled _ _ found) as (onward & -> & fit_onward). auto using in_cons.
    - destruct (everywhere p); auto using in_eq.
  Qed.
End Frames.
