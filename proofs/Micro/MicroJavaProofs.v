(** µJava is type safe. The proof is by induction on the fuel, and follows the evaluator: each
    [bind] passes on a conforming state, in a heap where earlier values still have their types. *)

From Classproof Require Import Micro.SkeletonProofs Micro.MicroJava.

Section Program.
  Variable P : program java_body.
  Hypothesis well_formed : is_well_formed P = true.
  Hypothesis bodies_typed : every_method P (well_typed_method P).

  Notation yields t := (fun h v => has_type P h v t = true).
  Notation have_types h := (Forall2 (fun v t => has_type P h v t = true)).

  #[local] Hint Resolve heap_extends_refl : core.

  Lemma bind_safe {A B} E s good better (o : outcome A) (next : A -> java_state -> outcome B) :
    is_safe P E s good o ->
    (forall a s', conforms P E s' -> heap_extends (heap_of s) (heap_of s') -> good (heap_of s') a ->
       is_safe P E s' better (next a s')) ->
    is_safe P E s better (bind o next).
  Proof.
    destruct o as [a s' | | |]; simpl; auto. intros (conforming & grown & fine) continued.
    specialize (continued _ _ conforming grown fine).
    destruct (next a s'); simpl in *; intuition eauto using heap_extends_trans.
  Qed.

  Lemma dereference_safe {A} E s good v c (next : address -> outcome A) :
    conforms P E s -> has_type P (heap_of s) v (Class c) = true ->
    (forall a, v = Addr a -> is_safe P E s good (next a)) ->
    is_safe P E s good (dereference v s next).
  Proof. intros ? [-> | (a & _ & -> & _)]%values_of_type ?; simpl; auto. Qed.

  Lemma conforms_extends E s h :
    conforms P E s -> heap_conforms P h -> heap_extends (heap_of s) h ->
    conforms P E (State h (locals s)).
  Proof.
    intros [_ variables] ? ?. split; [assumption |].
    intros x t (v & ? & ?)%variables. eauto using has_type_extends.
  Qed.

  Lemma castable_kinds s t :
    is_castable P s t = true -> s = t \/ is_reference s = true /\ is_reference t = true.
  Proof. destruct s, t; try discriminate; auto. Qed.

  Lemma cast_safe E s v from t :
    conforms P E s -> has_type P (heap_of s) v from = true -> is_castable P from t = true ->
    is_safe P E s (yields t) (cast P t v s).
  Proof.
    intros conforming fitting related%castable_kinds. unfold cast.
    destruct (has_type P _ v t) eqn:test; [simpl; auto |].
    destruct related as [| [source target]]; [congruence |].
    destruct (reference_values _ _ _ _ fitting source) as [-> | [a ->]].
    - destruct t; discriminate.
    - rewrite target. simpl. auto.
  Qed.

  Lemma evaluate_list_safe E run es ts :
    (forall e t s, typed P E e t -> conforms P E s -> is_safe P E s (yields t) (run e s)) ->
    Forall2 (typed P E) es ts -> forall s, conforms P E s ->
    is_safe P E s (fun h vs => have_types h vs ts) (evaluate_list run es s).
  Proof.
    intros each. induction 1 as [| e t es ts head _ IH]; intros s conforming; simpl; [auto |].
    eapply bind_safe; [eauto | intros v s1 ? ? ?].
    eapply bind_safe; [eauto | intros vs s2 ? ? ?].
    simpl. intuition eauto using has_type_extends.
  Qed.

  Lemma max_spec_applies c m ts d chosen : In (d, chosen) (max_spec P c m ts) ->
    find_method P c (m, parameters chosen) = Some (d, chosen) /\
    all2 (widens P) ts (parameters chosen) = true.
  Proof.
    intros [[visible matching]%filter_In _]%filter_In.
    apply in_flat_map in visible as (s & _ & visible).
    apply andb_prop in matching as [<-%String.eqb_eq fitting].
    destruct (find_method P c s) eqn:found; [| contradiction]. destruct visible as [-> | []].
    now destruct (find_method_spec _ _ _ _ _ found) as (_ & _ & <-).
  Qed.

  Lemma entry_conforms h c m receiver vs :
    heap_conforms P h -> have_types h (receiver :: vs) (Class c :: parameters m) ->
    conforms P (environment_of c m) (State h (entry_locals (body m) receiver vs)).
  Proof.
    intros ? given. split; [assumption |]. unfold environment_of, entry_locals.
    cbn [heap_of locals].
    generalize (variable_names (body m)) (map snd (local_variables (body m))). intros names ts.
    assert (defaults : have_types h (map default ts) ts).
    { induction ts; simpl; auto using default_has_type. }
    rewrite !app_comm_cons. revert names.
    induction (Forall2_app given defaults); intros [| y' names] x' t; try discriminate.
    simpl. destruct (string_dec x' y'); [intros [= <-] |]; eauto.
  Qed.

  Lemma restore_locals_safe E inner s variables good o :
    conforms P E s -> is_safe P inner (State (heap_of s) variables) good o ->
    is_safe P E s good (restore_locals s o).
  Proof.
    intros caller. destruct o; simpl; auto; intros [[? _] ?]; intuition auto using conforms_extends.
  Qed.

  Lemma widening_safe E s t u o :
    is_safe P E s (yields t) o -> widens P t u = true -> is_safe P E s (yields u) o.
  Proof. destruct o; simpl; intuition eauto using has_type_widens. Qed.

  Definition expressions_safe fuel := forall E e t s,
    typed P E e t -> conforms P E s -> is_safe P E s (yields t) (evaluate P fuel e s).

  Definition statements_safe fuel := forall E c s,
    well_typed P E c -> conforms P E s -> is_safe P E s (fun _ _ => True) (execute P fuel c s).

  Lemma expressions_step fuel :
    expressions_safe fuel -> statements_safe fuel -> expressions_safe (S fuel).
  Proof.
    intros expressions statements E e t s typing conforming.
    destruct typing as [c _ | e from t ? _ related | v t literal | x t declared
                       | x e from t _ declared ? fitting | e c f d t ? found
                       | e c f d t new from ? found ? fitting
                       | e c m es ts d chosen ps t ? arguments resolved <- <-
                       | a b left right ? ? related _ | op a b arithmetic ? ?];
      cbn [evaluate]; fold (execute P); fold (evaluate P);
      try (eapply bind_safe; [now eauto | intros v s1 conforming1 grown1 first]; cbv beta in first).
    - destruct (allocation_conforms P _ c (proj1 conforming)) as (? & ? & ?).
      simpl. auto using conforms_extends.
    - eauto using cast_safe.
    - simpl. auto using literal_has_type.
    - destruct (proj2 conforming _ _ declared) as (v & -> & ?). simpl. auto.
    - destruct conforming1 as [? variables]. destruct (variables _ _ declared) as (old & -> & _).
      pose proof (has_type_widens P well_formed _ _ _ _ first fitting).
      repeat split; auto. intros y u known. simpl.
      destruct (string_dec y x) as [-> |]; [exists v; split; congruence | auto].
    - apply find_field_spec in found as [below declared].
      eapply dereference_safe; [eassumption .. | intros a ->].
      destruct (proj1 conforming1 a d f t) as (w & -> & ?); simpl; eauto using has_type_widens.
    - apply find_field_spec in found as [below declared].
      eapply bind_safe; [now eauto | intros w s2 conforming2 grown2 second].
      apply (has_type_extends P _ (heap_of s2)) in first; [| assumption].
      eapply dereference_safe; [eassumption .. | intros a ->].
      apply (has_type_widens P well_formed _ _ _ t) in second; [| exact fitting].
      apply (has_type_widens P well_formed _ _ _ (Class d)) in first; [| exact below].
      destruct (write_conforms P _ _ _ _ _ _ (proj1 conforming2) first declared second)
        as (h & -> & ? & grown).
      simpl. auto using conforms_extends, (has_type_extends _ _ _ _ _ second grown).
    - destruct (max_spec_applies c m ts d chosen) as [static fitting%all2_spec];
        [rewrite resolved; now left |].
      eapply bind_safe; [apply evaluate_list_safe; eauto | intros vs s2 conforming2 grown2 values].
      apply (has_type_extends P _ (heap_of s2)) in first; [| assumption].
      eapply dereference_safe; [eassumption .. | intros a ->].
      apply values_of_type in first as [[=] | (? & actual & [= <-] & there & below)].
      destruct (method_inherited P well_formed _ _ _ _ _ below static)
        as (owner & callee & dynamic & covariant).
      rewrite there. cbn [or_stuck]. rewrite dynamic. cbn [or_stuck].
      apply find_method_spec in dynamic as (inherited & member & [= _ same]).
      destruct (every_method_spec _ _ _ _ bodies_typed member) as [-> _ _ ? (u & ? & ?)].
      assert (passed : have_types (heap_of s2) vs (parameters callee)).
      { rewrite same.
        revert values fitting. apply Forall2_compose, has_type_widens, well_formed. }
      rewrite (Forall2_length _ _ _ passed), Nat.eqb_refl.
      eapply restore_locals_safe, bind_safe; [assumption | apply statements; [eassumption |] |].
      + apply entry_conforms; [apply conforming2 | eauto using receiver_has_type].
      + eauto using widening_safe.
    - eapply bind_safe; [now eauto | intros w s2 ? grown2 second]. simpl.
      destruct (comparable_values P _ _ _ _ _ (has_type_extends _ _ _ _ _ first grown2) second)
        as [? ->]; simpl; auto using castable_kinds.
    - eapply bind_safe; [now eauto | intros w s2 ? _ [j ->]%values_of_type].
      apply values_of_type in first as [i ->]. destruct op; [simpl; auto .. | contradiction].
  Qed.

  Lemma statements_step fuel :
    expressions_safe fuel -> statements_safe fuel -> statements_safe (S fuel).
  Proof.
    intros expressions statements E c s typing conforming.
    destruct typing; cbn [execute]; fold (execute P); fold (evaluate P).
    - simpl. auto.
    - eapply bind_safe; simpl; eauto.
    - eapply bind_safe; eauto.
    - eapply bind_safe; [now eauto | intros v s' ? _ [[] ->]%values_of_type]; auto.
    - auto using typed_if, typed_sequence, typed_while, typed_skip.
  Qed.

  Theorem type_safe fuel E s : conforms P E s ->
    (forall e t, typed P E e t -> is_safe P E s (yields t) (evaluate P fuel e s)) /\
    (forall c, well_typed P E c -> is_safe P E s (fun _ _ => True) (execute P fuel c s)).
  Proof.
    assert (expressions_safe fuel /\ statements_safe fuel) as []; [| split; auto].
    induction fuel as [| fuel []]; [now split | auto using expressions_step, statements_step].
  Qed.

  Lemma empty_conforms : conforms P [] (State [] []).
  Proof. split; [intros [] | intros x t]; discriminate. Qed.

  Corollary never_stuck fuel e t : typed P [] e t -> evaluate P fuel e (State [] []) <> Stuck.
  Proof. intros safe%(type_safe fuel _ _ empty_conforms) stuck. now rewrite stuck in safe. Qed.
End Program.
