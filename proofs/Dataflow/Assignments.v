(** Facts about assignments and typings that the proofs of all the algorithms share. *)

From Coq Require Import List NArith Sorted.
From Classproof Require Export Dataflow.Problem.

Lemma ascending_tail p rest : StronglySorted N.lt (p :: rest) ->
  StronglySorted N.lt rest /\ (forall q, In q rest -> (p < q)%N) /\ ~ In p rest.
Proof.
  intros [sorted later]%StronglySorted_inv. rewrite Forall_forall in later.
  repeat split; auto. now intros again%later%N.lt_irrefl.
Qed.

Section Assignments.
  Context {A : Type} (L : semilattice A).
  Implicit Types (types : assignment A) (edges : list (edge A)) (P : problem L).

  Definition admits_all types edges : Prop := forall q t, In (q, t) edges -> admits L types q t.

  (** What [is_typing] asks at one point. *)
  Definition stable P types (p : point) (s : A) : Prop :=
    exists edges, step P p s = Some edges /\ admits_all types edges.

  Lemma admits_own types p s : types p = Some s -> admits L types p s.
  Proof. exists s. auto using le_refl. Qed.

  Lemma admits_lower types p s t : le L s t -> admits L types p t -> admits L types p s.
  Proof. intros lower (u & found & upper). exists u. eauto using le_trans. Qed.

  Lemma admits_rise types types' p s :
    below L types types' -> admits L types p s -> admits L types' p s.
  Proof. intros rise (t & found & fits). eauto using admits_lower. Qed.

  Lemma below_refl types : below L types types.
  Proof. exact (admits_own types). Qed.

  Lemma below_trans a b c : below L a b -> below L b c -> below L a c.
  Proof. intros lower upper p s found. eauto using admits_rise. Qed.

  Lemma empty_below types : below L (get empty) types.
  Proof. intros p s. now rewrite get_empty. Qed.

  Lemma set_below t types p s :
    below L (get t) types -> admits L types p s -> below L (get (set t p s)) types.
  Proof.
    intros lower fits q u. rewrite get_set. destruct (N.eqb_spec p q); [congruence | apply lower].
  Qed.

  Lemma stable_rise P types types' p s :
    below L types types' -> stable P types p s -> stable P types' p s.
  Proof.
    intros rise (edges & stepped & fit). exists edges. split; [exact stepped |].
    intros q t edge. eauto using admits_rise.
  Qed.

  (** Monotonicity at work: a typing also bounds what follows from any state below its own. *)
  Lemma typing_bounds_step P types p s :
    is_typing P types -> admits L types p s -> stable P types p s.
  Proof.
    intros [_ typed] (s' & found & lower). destruct (typed _ _ found) as (edges' & stepped' & fit).
    destruct (step_monotone L P _ _ _ _ lower stepped') as (edges & stepped & covered).
    exists edges. split; [exact stepped |].
    intros q t (t' & edge & fits)%covered. eauto using admits_lower.
  Qed.

  Definition update types (p : point) (s : A) : assignment A :=
    fun q => if N.eqb p q then Some s else types q.

  Lemma update_same types p s : update types p s p = Some s.
  Proof. unfold update. now rewrite N.eqb_refl. Qed.

  Lemma update_other types p s q : p <> q -> update types p s q = types q.
  Proof. unfold update. now intros ->%N.eqb_neq. Qed.

  Lemma below_update types p s :
    types p = None \/ types p = Some s -> below L types (update types p s).
  Proof.
    intros agrees q t found. apply admits_own. unfold update.
    destruct (N.eqb_spec p q), agrees; congruence.
  Qed.

  Definition within P types : assignment A :=
    fun p => if in_dec N.eq_dec p (points P) then types p else None.

  Lemma within_inside P types p : In p (points P) -> within P types p = types p.
  Proof. unfold within. now destruct (in_dec _ _ _). Qed.

  Lemma within_found P types p s : within P types p = Some s -> In p (points P) /\ types p = Some s.
  Proof. unfold within. now destruct (in_dec _ _ _). Qed.

  (** What an assignment says outside the points does not matter. *)
  Lemma typing_within P types :
    admits L types (entry P) (start P) ->
    (forall p s, In p (points P) -> types p = Some s -> stable P types p s) ->
    is_typing P (within P types).
  Proof.
    intros entered typed. unfold is_typing, admits. split.
    - now rewrite within_inside by apply entry_inside.
    - intros p s [inside found]%within_found.
      destruct (typed p s inside found) as (edges & stepped & fit).
      exists edges. split; [exact stepped |]. intros q t edge.
      rewrite within_inside by (eapply step_inside; eassumption). now apply fit.
  Qed.

  (** What an inference has to give: the least typing, if there is any. *)
  Definition is_right P (result : outcome (failure A) (table A)) : Prop :=
    match result with
    | Accepted t => is_typing P (get t) /\ forall types, is_typing P types -> below L (get t) types
    | Refused _ => ~ typable P
    end.

  (** The form in which inference is stated, by whichever algorithm. *)
  Lemma right_result P result : is_right P result ->
    ((exists t, result = Accepted t) <-> typable P) /\
    forall t, result = Accepted t ->
      is_typing P (get t) /\ forall types, is_typing P types -> below L (get t) types.
  Proof.
    intros correct. split; [split |].
    - intros [t ->]. exists (get t). apply correct.
    - destruct result; [eauto | contradiction].
    - now intros t ->.
  Qed.
End Assignments.
