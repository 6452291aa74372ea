(** Facts about assignments and typings that the proofs of all the algorithms share. *)

From Coq Require Import List NArith Sorted.
From Classproof Require Export Dataflow.Problem.

Lemma sorted_tail p rest : StronglySorted N.lt (p :: rest) ->
  StronglySorted N.lt rest /\ (forall q, In q rest -> (p < q)%N) /\ ~ In p rest.
Proof.
  intros [sorted later]%StronglySorted_inv. rewrite Forall_forall in later.
  repeat split; auto. now intros again%later%N.lt_irrefl.
Qed.

Section Assignments.
  Context {A : Type} (L : semilattice A).
  Implicit Types (types : assignment A) (edges : list (edge A)) (P : problem L).

  Definition subsumes_all types edges : Prop := forall q t, In (q, t) edges -> subsumes L types q t.

  (** The instruction at [p] applies to [s], and [types] subsumes each state that it leads to. *)
  Definition stable P types (p : point) (s : A) : Prop :=
    exists edges, step P p s = Some edges /\ subsumes_all types edges.

  Lemma subsumes_own types p s : types p = Some s -> subsumes L types p s.
  Proof. exists s. auto using le_refl. Qed.

  Lemma subsumes_smaller types p s t : le L s t -> subsumes L types p t -> subsumes L types p s.
  Proof. intros lower (u & found & upper). exists u. eauto using le_trans. Qed.

  Lemma subsumes_monotone types types' p s :
    assignment_le L types types' -> subsumes L types p s -> subsumes L types' p s.
  Proof. intros rise (t & found & fits). eauto using subsumes_smaller. Qed.

  Lemma assignment_le_refl types : assignment_le L types types.
  Proof. exact (subsumes_own types). Qed.

  Lemma assignment_le_trans a b c :
    assignment_le L a b -> assignment_le L b c -> assignment_le L a c.
  Proof. intros lower upper p s found. eauto using subsumes_monotone. Qed.

  Lemma empty_le types : assignment_le L (get empty) types.
  Proof. intros p s. now rewrite get_empty. Qed.

  Lemma set_le t types p s :
    assignment_le L (get t) types -> subsumes L types p s ->
    assignment_le L (get (set t p s)) types.
  Proof.
    intros lower fits q u. rewrite get_set. destruct (N.eqb_spec p q); [congruence | apply lower].
  Qed.

  Lemma stable_monotone P types types' p s :
    assignment_le L types types' -> stable P types p s -> stable P types' p s.
  Proof.
    intros rise (edges & stepped & fit). exists edges. split; [exact stepped |].
    intros q t edge. eauto using subsumes_monotone.
  Qed.

  (** By monotonicity, a typing is also stable for every state that it subsumes. *)
  Lemma typing_bounds_step P types p s :
    is_typing P types -> subsumes L types p s -> stable P types p s.
  Proof.
    intros [_ typed] (s' & found & lower). destruct (typed _ _ found) as (edges' & stepped' & fit).
    destruct (step_monotone L P _ _ _ _ lower stepped') as (edges & stepped & covered).
    exists edges. split; [exact stepped |].
    intros q t (t' & edge & fits)%covered. eauto using subsumes_smaller.
  Qed.

  Definition update types (p : point) (s : A) : assignment A :=
    fun q => if N.eqb p q then Some s else types q.

  Lemma update_same types p s : update types p s p = Some s.
  Proof. unfold update. now rewrite N.eqb_refl. Qed.

  Lemma update_other types p s q : p <> q -> update types p s q = types q.
  Proof. unfold update. now intros ->%N.eqb_neq. Qed.

  Lemma le_update types p s :
    types p = None \/ types p = Some s -> assignment_le L types (update types p s).
  Proof.
    intros agrees q t found. apply subsumes_own. unfold update.
    destruct (N.eqb_spec p q), agrees; congruence.
  Qed.

  Definition restrict P types : assignment A :=
    fun p => if in_dec N.eq_dec p (points P) then types p else None.

  Lemma restrict_in_points P types p : In p (points P) -> restrict P types p = types p.
  Proof. unfold restrict. now destruct (in_dec _ _ _). Qed.

  Lemma restrict_some P types p s :
    restrict P types p = Some s -> In p (points P) /\ types p = Some s.
  Proof. unfold restrict. now destruct (in_dec _ _ _). Qed.

  (** An assignment that is stable at the problem's points is a typing once restricted to them. *)
  Lemma typing_restrict P types :
    subsumes L types (entry P) (start P) ->
    (forall p s, In p (points P) -> types p = Some s -> stable P types p s) ->
    is_typing P (restrict P types).
  Proof.
    intros entered typed. unfold is_typing, subsumes. split.
    - now rewrite restrict_in_points by apply entry_in_points.
    - intros p s [inside found]%restrict_some.
      destruct (typed p s inside found) as (edges & stepped & fit).
      exists edges. split; [exact stepped |]. intros q t edge.
      rewrite restrict_in_points by (eapply step_bounded; eassumption). now apply fit.
  Qed.

  (** An inference must give the least typing, and may refuse only if there is no typing. *)
  Definition infers_least_typing P (result : outcome (failure A) (table A)) : Prop :=
    match result with
    | Accepted t =>
        is_typing P (get t) /\ forall types, is_typing P types -> assignment_le L (get t) types
    | Refused _ => ~ typable P
    end.

  (** This restates [infers_least_typing] in the form that the theorems about inference have. *)
  Lemma infers_least_typing_spec P result : infers_least_typing P result ->
    ((exists t, result = Accepted t) <-> typable P) /\
    forall t, result = Accepted t ->
      is_typing P (get t) /\ forall types, is_typing P types -> assignment_le L (get t) types.
  Proof.
    intros correct. split; [split |].
    - intros [t ->]. exists (get t). apply correct.
    - destruct result; [eauto | contradiction].
    - now intros t ->.
  Qed.
End Assignments.
