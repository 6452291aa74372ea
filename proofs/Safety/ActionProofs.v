(** Each action, given what it needs, leads to a state that conforms. *)

From Coq Require Import Bool.
From Classproof Require Import Jvm.Order Jvm.Pointwise.
From Classproof Require Import Safety.LinkingProofs Safety.Conformance Safety.HeapProofs.
From Classproof Require Import Safety.OperandProofs.

Section Typings.
  Variable P : program.

  Notation H := (hierarchy_of P).

  Lemma correct_frame_intro w d f types here :
    is_method_typing H (current_class f) (current_method f) types ->
    assignable_at types (pc f) here -> approx_frame P w d f here -> correct_frame P w d f.
  Proof.
    intros typing (there & found & stacks & registers & flags) [on_stack in_locals flag].
    exists types, there. do 2 (split; [assumption|]).
    split; [eapply Forall2_compose; [apply approx_val_widen | eassumption ..] .. |].
    intros cleared. apply flag. destruct (flag_this_uninit here); [|reflexivity].
    now rewrite <- flags.
  Qed.

  Lemma new_frame_correct w d c m built passed :
    well_typed H c m -> Forall2 (approx_val P w d built) passed (parameter_slots H c m) ->
    (starts_uninitialized c m = false -> this_initialized (heap_of w) built) ->
    correct_frame P w d (new_frame c m built passed).
  Proof.
    intros [types typing] arguments flag.
    eapply correct_frame_intro; [exact typing | apply typing |].
    split; [constructor | | exact flag]. simpl. rewrite (Forall2_length _ _ _ arguments).
    apply Forall2_app;
      [now apply Forall2_rev | apply Forall2_repeat, approx_typed; constructor].
  Qed.

  Lemma correct_on_catch_intro w d f types here i next :
    is_method_typing H (current_class f) (current_method f) types -> types (pc f) = Some here ->
    instruction_at (current_method f) (pc f) = Some (i, next) ->
    Forall2 (approx_val P w d (constructor_this f)) (local_variables f)
      (exception_locals H i here) ->
    (flag_this_uninit here = false -> this_initialized (heap_of w) (constructor_this f)) ->
    correct_on_catch P w d f.
  Proof.
    intros typing typed found in_locals flag w' row exception passes listed covering is_caught.
    destruct (proj2 typing _ _ typed) as (i' & next' & _ & found' & _ & _ & _ & _ & thrown).
    replace i' with i in * by congruence.
    eapply correct_frame_intro; [exact typing | apply (thrown row listed covering) |].
    split; simpl; eauto using approx_typed, approx_vals_extends, this_initialized_extends.
  Qed.

  Lemma correct_frame_on_catch w d f : correct_frame P w d f -> correct_on_catch P w d f.
  Proof.
    intros (types & here & typing & typed & [_ in_locals flag]).
    destruct (proj2 typing _ _ typed) as (i & next & _ & found & _).
    eapply correct_on_catch_intro; eauto.
    destruct i; try exact in_locals. simpl. destruct (nth_error _ _) as [[]|]; try exact in_locals.
    apply (approx_vals_substitute P d w); auto using heap_extends_refl. constructor.
  Qed.
End Typings.

Section Actions.
  Variables (P : program) (w : tracked_heap) (f : call_frame) (next : offset)
    (callers : list caller).

  Notation H := (hierarchy_of P).
  Notation h := (heap_of w).
  Notation depth := (length callers).

  Hypothesis well_formed : is_well_formed P = true.
  Hypothesis well_typed_program : is_well_typed_program P.
  Hypothesis sound : heap_conforms P w.
  Hypothesis runs : correct_frame P w depth f.
  Hypothesis waiting : correct_callers P w f callers.

  Definition is_safe (a : action) : Prop := conforms P (perform h f next callers a).

  (** The frame will be correct at [to] once values of the types [results] are pushed on [s]. *)
  Definition correct_on_push (to : offset) (results : list verification_type) (s : list value)
      : Prop :=
    forall w' vs, heap_extends (S depth) w w' -> have_types H (heap_of w') vs results ->
      correct_frame P w' depth (update_frame f to (vs ++ s) (local_variables f)).

  Lemma running_conforms w' to s l :
    heap_conforms P w' -> heap_extends depth w w' ->
    correct_frame P w' depth (update_frame f to s l) ->
    conforms P (Running (heap_of w') (update_frame f to s l) callers).
  Proof. constructor; eauto using correct_callers_update, correct_callers_extends. Qed.

  Lemma continue_safe to s l :
    correct_frame P w depth (update_frame f to s l) -> is_safe (Continue to s l).
  Proof. apply running_conforms; auto using heap_extends_refl. Qed.

  Lemma push_safe to results vs s :
    correct_on_push to results s -> have_types H h vs results ->
    is_safe (Continue to (vs ++ s) (local_variables f)).
  Proof. auto using continue_safe, heap_extends_refl. Qed.

  Lemma assign_safe l vs s :
    correct_on_push next [] s -> have_types H h vs (slots H (snd l)) -> is_safe (Assign l vs s).
  Proof.
    intros awaited typed. destruct (write_conforms P w l vs sound typed) as [sound' passes].
    apply (running_conforms _ _ _ _ sound'), (awaited _ []); auto. constructor.
  Qed.

  Lemma allocate_safe new s :
    correct_on_push next [Ref (path_of H (type_of new))] s -> is_safe (Allocate new Initialized s).
  Proof.
    intros awaited. destruct (allocate_conforms P w new sound) as (sound' & passes & exact_type).
    apply (running_conforms _ _ _ _ sound'), (awaited _ [_]); auto. repeat constructor.
    unfold has_type. rewrite exact_type. constructor.
  Qed.

  Lemma throw_safe a : is_initialized h a -> is_safe (Throws a).
  Proof. constructor; auto using correct_frame_on_catch. Qed.

  Lemma raise_safe c : is_safe (Raise c).
  Proof.
    destruct (allocate_conforms P w (Instance c) sound) as (sound' & passes & _).
    apply (throwing P _ _ _ _ sound');
      eauto using correct_on_catch_extends, correct_frame_on_catch, correct_callers_extends.
    destruct (allocate_new_object h (Instance c) Initialized).
    split; cbn [heap_of with_heap]; congruence.
  Qed.

  Lemma return_values_safe vs :
    this_initialized h (constructor_this f) ->
    have_types H h vs (result_slots H (return_type (current_method f))) ->
    is_safe (ReturnValues vs).
  Proof.
    intros done typed. unfold is_safe.
    destruct callers as [|[g back] rest]; constructor; [apply sound | assumption | ..].
    - apply waiting; auto using heap_extends_refl.
    - apply correct_callers_update, waiting.
  Qed.

  Lemma body_well_typed c n d static callee :
    body_of P c n d static = Some callee -> well_typed H c callee.
  Proof. intros ((k & listed & <- & member) & _)%body_of_spec. now apply well_typed_program. Qed.

  (** * Calls *)

  Lemma with_member_safe {D} missing static (found : option (name * member D)) go_on :
    (forall c m, found = Some (c, m) -> is_safe (go_on c m)) ->
    is_safe (with_member (Raise missing) static found go_on).
  Proof.
    intros goes_on.
    destruct found as [[c m]|]; simpl; [destruct (Bool.eqb _ _)|]; auto; apply raise_safe.
  Qed.

  Section Call.
    Variables (chosen : choice) (r : member_ref descriptor) (vs s : list value).

    Hypothesis not_constructor : (ref_name r =? constructor)%string = false.
    Hypothesis arguments : have_types H h vs (argument_slots H (parameters (ref_descriptor r))).
    Hypothesis awaited : correct_on_push next (result_slots H (result (ref_descriptor r))) s.

    Lemma invoke_method_safe (static : bool) receiver c m :
      have_types H h receiver (if static then [] else [class_type H c]) ->
      is_safe (invoke_method P chosen h f next r static (vs ++ receiver) s c m).
    Proof.
      intros typed. unfold invoke_method.
      assert (is_own :
        static || is_assignable (type_of_value H h (last (vs ++ receiver) Undefined))
          (class_type H c) = true).
      { destruct static; [reflexivity|]. unfold have_types in typed. invert_Forall2.
        rewrite last_last. now apply is_assignable_spec. }
      rewrite is_own. cbn [negb]. destruct (body_of _ _ _ _ _) as [callee|] eqn:found.
      2: destruct (is_native m);
        [eapply push_safe, any_result_types; exact awaited | apply raise_safe].
      destruct (body_of_spec _ _ _ _ _ _ found) as (_ & same_name & same_type & same_static).
      constructor; [assumption | | repeat split].
      - apply new_frame_correct; [eapply body_well_typed, found | | discriminate].
        unfold parameter_slots, receiver_slots, starts_uninitialized.
        rewrite same_name, same_type, same_static, not_constructor, andb_false_r.
        now apply approx_vals_typed, Forall2_app.
      - intros w' results passes _. unfold return_type. simpl. rewrite same_type.
        now apply awaited.
      - exact (correct_frame_on_catch _ _ _ _ runs).
      - now apply correct_callers_update.
    Qed.

    Lemma static_call_safe : is_safe (invoke_nonvirtual P chosen h f next r true vs s).
    Proof.
      apply with_member_safe. intros c m _. rewrite <- (app_nil_r vs). apply invoke_method_safe.
      constructor.
    Qed.

    Lemma invoke_found_method_safe a t c m :
      has_type H h (Addr a) (Ref (path_of H t)) -> In c (method_lookup_order H (lookup_class t)) ->
      is_safe (invoke_method P chosen h f next r false (vs ++ [Addr a]) s c m).
    Proof.
      intros typed source%(lookup_order_assignable P well_formed). apply invoke_method_safe.
      repeat constructor.
      exact (assignable_trans _ _ _ typed source).
    Qed.

    Lemma special_call_safe a :
      has_type H h (Addr a) (Ref (path_of H (owner r))) ->
      is_safe (invoke_nonvirtual P chosen h f next r false (vs ++ [Addr a]) s).
    Proof.
      intros typed. apply with_member_safe. eauto using invoke_found_method_safe, lookup_member_in.
    Qed.

    Lemma dispatch_safe a found :
      type_of_value H h (Addr a) = Ref (path_of H (type_of found)) ->
      has_type H h (Addr a) (Ref (path_of H (owner r))) ->
      is_safe (dispatch P chosen h f next r found (vs ++ [Addr a]) s).
    Proof.
      intros exact_type typed. apply with_member_safe. intros c m resolved%lookup_member_in.
      destruct (is_private m); [eauto using invoke_found_method_safe|].
      apply with_member_safe. intros selected ? [source _]%lookup_member_in%filter_In.
      eapply invoke_found_method_safe; [|exact source]. unfold has_type. rewrite exact_type.
      constructor.
    Qed.
  End Call.
End Actions.
