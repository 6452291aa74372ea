(** The machine's checks pass on operands that conform. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Pointwise Jvm.EffectProofs Jvm.Monotonicity.
From Classproof Require Import Safety.LinkingProofs Safety.Conformance.

(** No uninitialised object is assignable to the type [t]. *)
Definition is_init_type (t : verification_type) : Prop :=
  match t with Top | Uninit _ => False | _ => True end.

Lemma numeric_slots_init n : Forall is_init_type (numeric_slots n).
Proof. destruct n; repeat constructor. Qed.

Lemma slots_init H t : Forall is_init_type (slots H t).
Proof. destruct t; [apply numeric_slots_init | repeat constructor ..]. Qed.

Lemma argument_slots_init H ps : Forall is_init_type (argument_slots H ps).
Proof. apply Forall_flat_map, Forall_forall. intros. apply slots_init. Qed.

Lemma result_slots_init H r : Forall is_init_type (result_slots H r).
Proof. destruct r; [apply slots_init | constructor]. Qed.

Lemma ints_init n : Forall is_init_type (repeat (Num Int) n).
Proof. induction n; now constructor. Qed.

#[export] Hint Resolve numeric_slots_init slots_init argument_slots_init
  result_slots_init ints_init : init_types.
#[export] Hint Extern 1 (Forall is_init_type [_]) => repeat constructor : init_types.
#[export] Hint Extern 1 (Forall is_init_type [_; _]) => repeat constructor : init_types.

(** * Arrays *)

Lemma array_is_object t e : matches t (expect_array_of e) -> t <: Ref [].
Proof.
  destruct e as [[]|]; simpl; intuition eauto using assignable_trans, assignable_to_object.
Qed.

Lemma some_array t : matches t expect_array -> exists e, matches t (expect_array_of e).
Proof.
  assert (primitives : forall p, matches t (expect_primitive_array p) ->
    matches t (expect_array_of (Primitives p)))
    by (intros []; simpl; auto).
  unfold expect_array. cbn [fold_right matches]. intros met. decompose sum met; eauto.
Qed.

Lemma array_object_type H found e :
  matches (Ref (path_of H (type_of found))) (expect_array_of e) ->
  exists t size, found = ArrayObject t size /\ is_array_of e t = true.
Proof.
  intros met%matchesb_spec. destruct found as [c|t size].
  - simpl in met. destruct (path_of_class_subclasses H c) as [[] path]; rewrite path in met;
      now destruct e as [[]|].
  - exists t, size. split; [reflexivity|]. now destruct e as [[[]| | | |]|], t as [[[]| | | |]| |].
Qed.

Lemma element_slots H p t :
  is_array_of (Primitives p) t = true -> slots H t = numeric_slots (computational_type p).
Proof. now destruct p as [[]| | | |], t as [[[]| | | |]| |]. Qed.

Lemma reference_elements H t :
  is_array_of References t = true ->
  slots H t = [Ref (path_of H t)] /\ path_of H (Array t) = ArrayOf :: path_of H t.
Proof. now destruct t. Qed.

(** * Values *)

Lemma numeric_value_types H h n bits : have_types H h (numeric_value n bits) (numeric_slots n).
Proof. destruct n; repeat constructor. Qed.

Lemma any_value_types P chosen h t :
  have_types (hierarchy_of P) h (any_value P chosen h t) (slots (hierarchy_of P) t).
Proof.
  destruct t; [apply numeric_value_types | ..]; cbv beta iota zeta delta [any_value];
    (destruct (is_assignable _ _) eqn:fit; [apply is_assignable_spec in fit|]);
    now repeat constructor.
Qed.

Lemma any_result_types P chosen h d :
  have_types (hierarchy_of P) h (any_result P chosen h d)
      (result_slots (hierarchy_of P) (result d)).
Proof. unfold any_result. destruct (result d); [apply any_value_types | constructor]. Qed.

Lemma empty_heap_typed H : is_typed_heap H empty_heap.
Proof. intros [? []]; [apply numeric_value_types | repeat constructor ..]. Qed.

Section Operands.
  Variables (P : program) (w : tracked_heap) (depth : nat) (built : option address).

  Notation H := (hierarchy_of P).
  Notation h := (heap_of w).
  Notation approx := (approx_val P w depth built).

  Lemma erased_type_assignable v t :
    approx v t -> erased_type v <: match t with Uninit _ => Null | _ => t end.
  Proof.
    intros [u s typed%is_assignable_spec|]; [apply is_assignable_spec | constructor].
    destruct u as [| | | |a]; simpl in typed;
      [| | | | destruct (object_type_at h a), (status_of h a)];
      now destruct s.
  Qed.

  Lemma erased_has_kind k vs ts :
    Forall2 approx vs ts -> has_kind k ts -> has_kind k (map erased_type vs).
  Proof.
    intros related held.
    eapply has_kind_downward with (map (fun t => match t with Uninit _ => Null | _ => t end) ts).
    - clear held. induction related; simpl; auto using erased_type_assignable.
    - destruct held as [[]| | |]; constructor.
  Qed.

  Lemma erased_whole_values vs ts :
    Forall2 approx vs ts -> whole_values ts -> whole_values (map erased_type vs).
  Proof.
    intros related intact. revert vs related.
    induction intact; intros; invert_Forall2; [constructor|].
    rewrite map_app. econstructor; eauto using erased_has_kind.
  Qed.

  (** The stack has operands of the expected types, and under them values of the types [rest]. *)
  Inductive stack_matches (rest : list verification_type)
      : list value -> list expected_type -> Prop :=
  | stack_matches_nil s : Forall2 approx s rest -> stack_matches rest s []
  | stack_matches_cons v t d s ds :
      approx v t -> matches t d -> stack_matches rest s ds -> stack_matches rest (v :: s) (d :: ds).

  Lemma stack_matches_intro rest s ts expected :
    Forall2 approx s (ts ++ rest) -> Forall2 matches ts expected ->
    stack_matches rest s (expected ++ []).
  Proof.
    intros related met. revert s related.
    induction met; simpl; intros s related; [now constructor|]. inversion related.
    econstructor; eauto.
  Qed.

  Variables (safe : action -> Prop) (rest : list verification_type).

  Lemma pop_safe wanted d more s go_on :
    stack_matches rest s (d :: more) -> is_init_type wanted ->
    (forall t, matches t d -> t <: wanted) ->
    (forall v s, matches (type_of_value H h v) d -> stack_matches rest s more ->
      safe (go_on v s)) ->
    safe (pop P h wanted s go_on).
  Proof.
    inversion 1 as [|v t ? ? ? fitting met]. intros init_types enough goes_on.
    destruct fitting as [? ? typed|]; [|apply enough in met; now inversion met; subst].
    apply (matches_downward _ _ _ typed) in met. simpl.
    rewrite (proj2 (is_assignable_spec _ _)); auto.
  Qed.

  Lemma pop_list_safe ts more s go_on :
    stack_matches rest s (map AssignableTo ts ++ more) -> Forall is_init_type ts ->
    (forall vs s, have_types H h vs ts -> stack_matches rest s more -> safe (go_on vs s)) ->
    safe (pop_list P h ts s go_on).
  Proof.
    intros supplied init_types. revert s go_on supplied.
    induction init_types as [|t ts ? _ IH]; intros s go_on supplied goes_on;
      [apply goes_on; now try constructor|].
    eapply pop_safe; [exact supplied | assumption | easy |].
    intros v s' typed further. apply IH; [assumption|].
    intros. apply goes_on; now try constructor.
  Qed.

  Lemma pop_slots_safe test ts s go_on :
    Forall2 approx s (ts ++ rest) ->
    (forall vs, Forall2 approx vs ts -> test (map erased_type vs) = true) ->
    (forall vs s, Forall2 approx vs ts -> Forall2 approx s rest -> safe (go_on vs s)) ->
    safe (pop_slots (length ts) test s go_on).
  Proof.
    intros (vs & s' & upper & ? & ->)%Forall2_app_inv_r passes goes_on. unfold pop_slots.
    rewrite <- (Forall2_length _ _ _ upper), split_at_complete, passes; auto.
  Qed.

  Lemma dereference_safe p v if_null go_on :
    has_type H h v (Ref p) -> (v = NullRef -> safe if_null) ->
    (forall a found,
       v = Addr a -> is_initialized h a -> type_of_value H h v = Ref (path_of H (type_of found)) ->
       safe (go_on a found)) ->
    safe (dereference h v if_null go_on).
  Proof.
    intros typed%is_assignable_spec on_null goes_on.
    destruct v as [| | | |a]; try discriminate; [auto|].
    specialize (goes_on a). unfold is_initialized in goes_on. simpl in *.
    destruct (object_type_at h a), (status_of h a); try discriminate. now apply goes_on.
  Qed.

  Hypothesis exceptions_are_safe : forall c, safe (Raise c).

  Lemma pop_object_safe t d more s go_on :
    stack_matches rest s (d :: more) -> (forall u, matches u d -> u <: Ref (path_of H t)) ->
    (forall a found s,
       is_initialized h a -> type_of_value H h (Addr a) = Ref (path_of H (type_of found)) ->
       has_type H h (Addr a) (Ref (path_of H t)) -> matches (Ref (path_of H (type_of found))) d ->
       stack_matches rest s more ->
       safe (go_on a found s)) ->
    safe (pop_object P h t s go_on).
  Proof.
    intros supplied enough goes_on. eapply pop_safe; eauto; [exact I|].
    intros v s' met further. pose proof (enough _ met) as typed.
    eapply dereference_safe; [exact typed | intros _; apply exceptions_are_safe |].
    intros a found -> ready exact_type. rewrite exact_type in met. auto.
  Qed.

  Lemma pop_element_safe e d more s go_on :
    stack_matches rest s (expect_int :: d :: more) ->
    (forall u, matches u d -> matches u (expect_array_of e)) ->
    (forall there t s,
       is_array_of e t = true -> matches (Ref (path_of H (Array t))) d ->
       stack_matches rest s more ->
       safe (go_on (there, t) s)) ->
    safe (pop_element P h e s go_on).
  Proof.
    intros supplied enough goes_on. eapply pop_safe; eauto; [exact I|]. intros index s1 _ under.
    eapply pop_safe; eauto using array_is_object; [exact I|]. intros array s2 met further.
    eapply dereference_safe;
      [eapply array_is_object; eauto | intros _; apply exceptions_are_safe |].
    intros a found _ _ exact_type. rewrite exact_type in met.
    destruct (array_object_type _ _ _ (enough _ met)) as (t & size & -> & right_kind).
    rewrite right_kind.
    destruct (_ && _); [now apply goes_on | apply exceptions_are_safe].
  Qed.
End Operands.
