(** [propagate] gives the least table above the old one that subsumes the edges, and a loop around
    it ends, because a table cannot rise for ever at finitely many points. *)

From Coq Require Import Arith List NArith Wellfounded.
From Classproof Require Import Dataflow.Combinators Dataflow.TopAndBottom Dataflow.Worklist.
From Classproof Require Export Dataflow.Assignments Dataflow.Propagation.
Import ListNotations.

Section Propagation.
  Context {A : Type} (L : semilattice A).
  Implicit Types (t : table A) (edges : list (edge A)).

  Lemma is_subsumed_spec t q s : is_subsumed L t (q, s) = true <-> subsumes L (get t) q s.
  Proof.
    unfold is_subsumed, subsumes; cbn. destruct (get t q) as [there |].
    - rewrite leb_le. split; [eauto | now intros (? & [= <-] & ?)].
    - split; [discriminate | intros (? & [=] & _)].
  Qed.

  Lemma le_set t q new :
    (forall old, get t q = Some old -> le L old new) -> assignment_le L (get t) (get (set t q new)).
  Proof.
    intros higher p s found. unfold subsumes. rewrite get_set.
    destruct (N.eqb_spec q p) as [-> |]; eauto using le_refl.
  Qed.

  (** The first edge either is subsumed already or raises the state at its target. *)
  Lemma propagate_first q s rest t raised result :
    propagate L ((q, s) :: rest) t raised = Accepted result ->
    subsumes L (get t) q s /\ propagate L rest t raised = Accepted result \/
    exists new, le L s new /\ ~ subsumes L (get t) q s /\
      assignment_le L (get t) (get (set t q new)) /\
      propagate L rest (set t q new) (q :: raised) = Accepted result.
  Proof.
    cbn. pose proof (is_subsumed_spec t q s) as test. unfold is_subsumed in test; cbn in test.
    destruct (get t q) as [old |] eqn:found.
    - destruct (leb L s old); [tauto |].
      destruct (join L old s) as [new |] eqn:joined; [| discriminate].
      apply join_upper in joined as []. right. exists new. rewrite <- test.
      repeat split; auto. apply le_set. congruence.
    - right. exists s. rewrite <- test. repeat split; auto using le_refl.
      apply le_set. congruence.
  Qed.

  Lemma propagate_upper edges : forall t raised t' raised',
    propagate L edges t raised = Accepted (t', raised') ->
    assignment_le L (get t) (get t') /\ subsumes_all L (get t') edges.
  Proof.
    induction edges as [| [q s] rest IH]; intros t raised t' raised'.
    { intros [= <- _]. split; [apply assignment_le_refl | intros ? ? []]. }
    intros [[fit [rise fit_rest]%IH] | (new & fit & _ & up & [rise fit_rest]%IH)]%propagate_first;
      (split; [eauto using assignment_le_trans | intros p u [[= <- <-] | later]; auto]).
    - eauto using subsumes_monotone.
    - eauto using subsumes_smaller, get_set_same.
  Qed.

  Lemma propagate_least types edges : forall t raised,
    assignment_le L (get t) types -> subsumes_all L types edges ->
    exists t' raised',
      propagate L edges t raised = Accepted (t', raised') /\ assignment_le L (get t') types.
  Proof.
    induction edges as [| [q s] rest IH]; intros t raised lower fit; cbn; [eauto |].
    assert (fit_rest : subsumes_all L types rest) by (intros p u later; apply fit; now right).
    specialize (fit q s (or_introl eq_refl)).
    destruct (get t q) as [old |] eqn:found; [| auto using set_le].
    destruct (leb L s old); [auto |].
    destruct fit as (u & typed & s_below), (lower _ _ found) as (u' & typed' & old_below).
    replace u' with u in old_below by congruence.
    destruct (join_least L _ _ _ old_below s_below) as (new & -> & new_below).
    apply IH; [apply set_le; [| exists u] |]; auto.
  Qed.

  Lemma propagate_reports edges : forall t raised t' raised' p,
    propagate L edges t raised = Accepted (t', raised') ->
    In p raised' \/ ~ In p raised /\ get t' p = get t p.
  Proof.
    induction edges as [| [q s] rest IH]; intros t raised t' raised' p.
    { intros [= <- <-]. destruct (in_dec N.eq_dec p raised); auto. }
    intros [[_ done] | (new & _ & _ & _ & done)]%propagate_first; apply (IH _ _ _ _ p) in done.
    - exact done.
    - rewrite get_set in done. cbn in done. destruct (N.eqb_spec q p); tauto.
  Qed.

  Lemma propagate_changes edges : forall t raised t' raised',
    propagate L edges t raised = Accepted (t', raised') ->
    t' = t /\ raised' = raised \/ exists q s, In (q, s) edges /\ get t q <> get t' q.
  Proof.
    induction edges as [| [q s] rest IH]; intros t raised t' raised' done.
    { injection done. auto. }
    destruct (propagate_upper _ _ _ _ _ done) as [_ fit].
    apply propagate_first in done as [[_ done] | (new & _ & unfit & _)].
    - destruct (IH _ _ _ _ done) as [| (p & u & later & differ)]; [auto |].
      right. exists p, u. cbn. auto.
    - right. exists q, s. split; [now left |]. intros same. apply unfit.
      unfold subsumes. rewrite same. apply fit. now left.
  Qed.

  (** * Termination *)

  Variable targets : list point.

  Definition table_greater (t' t : table A) : Prop :=
    strictly_greater (lists (with_bottom L)) (map (get t') targets) (map (get t) targets).

  Definition termination_order (next state : table A * worklist) : Prop :=
    table_greater (fst next) (fst state) \/
    fst next = fst state /\ worklist_size (snd next) < worklist_size (snd state).

  Lemma termination_order_wf : well_founded termination_order.
  Proof.
    assert (ends : well_founded table_greater)
      by exact (wf_inverse_image _ _ _ _ (ascending_chain_condition (lists (with_bottom L)))).
    intros [t w]. revert w. induction (ends t) as [t _ table_rises].
    intros w. induction (well_founded_ltof _ worklist_size w) as [w _ work_shrinks].
    constructor. intros [t' w'] [higher | [same fewer]]; cbn in *; subst; auto.
  Qed.

  Lemma propagate_decreases edges t t' raised a p b :
    (forall q s, In (q, s) edges -> In q targets) ->
    propagate L edges t [] = Accepted (t', raised) ->
    termination_order (t', push_all raised (meld a b)) (t, Node a p b).
  Proof.
    intros inside done. destruct (propagate_upper _ _ _ _ _ done) as [rise _].
    apply propagate_changes in done as [[-> ->] | (q & s & edge & differ)].
    - right. cbn. rewrite size_meld. auto.
    - left. split; cbn.
      + clear - rise. induction targets as [| q rest IH]; constructor; [| exact IH].
        destruct (get t q) as [s |] eqn:found; [| exact I].
        now destruct (rise _ _ found) as (u & -> & higher).
      + intros same. rewrite map_ext_in_iff in same. eauto.
  Qed.
End Propagation.
