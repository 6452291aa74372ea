(** Each action, given what it needs, leads to a state that conforms. *)

From Coq Require Import Bool.
From Classproof Require Import Jvm.Order Jvm.Pointwise.
From Classproof Require Import Safety.LinkingProofs Safety.Conformance Safety.WorldProofs.
From Classproof Require Import Safety.OperandProofs.

Section Typings.
  Variable P : program.

  Notation H := (hierarchy_of P).

  Lemma can_run_allowed w d f types here :
    is_method_typing H (current_class f) (current_method f) types ->
    assignable_at types (pc f) here -> fills P w d f here -> can_run P w d f.
  Proof.
    intros typing (there & found & stacks & registers & flags) [on_stack in_locals flag].
    exists types, there. do 2 (split; [assumption|]).
    split; [eapply Forall2_compose; [apply fits_above | eassumption ..] .. |].
    intros cleared. apply flag. destruct (flag_this_uninit here); [|reflexivity].
    now rewrite <- flags.
  Qed.

  Lemma can_start w d c m built passed :
    well_typed H c m -> Forall2 (fits P w d built) passed (parameter_slots H c m) ->
    (starts_uninitialized c m = false -> is_built (heap_of w) built) ->
    can_run P w d (activate c m built passed).
  Proof.
    intros [types typing] arguments flag. eapply can_run_allowed; [exact typing | apply typing |].
    split; [constructor | | exact flag]. simpl. rewrite (Forall2_length _ _ _ arguments).
    apply Forall2_app;
      [now apply Forall2_rev | apply Forall2_repeat, fits_plainly; constructor].
  Qed.

  Lemma can_catch_at w d f types here i next :
    is_method_typing H (current_class f) (current_method f) types -> types (pc f) = Some here ->
    instruction_at (current_method f) (pc f) = Some (i, next) ->
    Forall2 (fits P w d (builds f)) (variables f) (exception_locals H i here) ->
    (flag_this_uninit here = false -> is_built (heap_of w) (builds f)) ->
    can_catch P w d f.
  Proof.
    intros typing typed found in_locals flag w' row exception passes listed covering is_caught.
    destruct (proj2 typing _ _ typed) as (i' & next' & _ & found' & _ & _ & _ & _ & thrown).
    replace i' with i in * by congruence.
    eapply can_run_allowed; [exact typing | apply (thrown row listed covering) |].
    split; simpl; eauto using fits_plainly, all_fit_later, is_built_later.
  Qed.

  Lemma can_run_catches w d f : can_run P w d f -> can_catch P w d f.
  Proof.
    intros (types & here & typing & typed & [_ in_locals flag]).
    destruct (proj2 typing _ _ typed) as (i & next & _ & found & _). eapply can_catch_at; eauto.
    destruct i; try exact in_locals. simpl. destruct (nth_error _ _) as [[]|]; try exact in_locals.
    apply (all_fit_substituted P d w); auto using later_refl. constructor.
  Qed.
End Typings.

Section Actions.
  Variables (P : program) (w : world) (f : activation) (next : offset) (callers : list caller).

  Notation H := (hierarchy_of P).
  Notation h := (heap_of w).
  Notation depth := (length callers).

  Hypothesis well_formed : is_well_formed P = true.
  Hypothesis well_typed_program : is_well_typed_program P.
  Hypothesis sound : is_sound P w.
  Hypothesis runs : can_run P w depth f.
  Hypothesis waiting : wait_for P w f callers.

  Definition is_safe (a : action) : Prop := conforms P (perform h f next callers a).

  (** The activation can go on at [to], with values of the types [results] on top of [s]. *)
  Definition awaits (to : offset) (results : list verification_type) (s : list value) : Prop :=
    forall w' vs, later (S depth) w w' -> have_types H (heap_of w') vs results ->
      can_run P w' depth (moved f to (vs ++ s) (variables f)).

  Lemma goes_on w' to s l :
    is_sound P w' -> later depth w w' -> can_run P w' depth (moved f to s l) ->
    conforms P (Running (heap_of w') (moved f to s l) callers).
  Proof. constructor; eauto using wait_for_moved, wait_for_later. Qed.

  Lemma continue_safe to s l : can_run P w depth (moved f to s l) -> is_safe (Continue to s l).
  Proof. apply goes_on; auto using later_refl. Qed.

  Lemma push_safe to results vs s :
    awaits to results s -> have_types H h vs results ->
    is_safe (Continue to (vs ++ s) (variables f)).
  Proof. auto using continue_safe, later_refl. Qed.

  Lemma assign_safe l vs s :
    awaits next [] s -> have_types H h vs (slots H (snd l)) -> is_safe (Assign l vs s).
  Proof.
    intros awaited typed. destruct (write_sound P w l vs sound typed) as [sound' passes].
    apply (goes_on _ _ _ _ sound'), (awaited _ []); auto. constructor.
  Qed.

  Lemma allocate_safe new s :
    awaits next [Ref (path_of H (type_of new))] s -> is_safe (Allocate new Initialized s).
  Proof.
    intros awaited. destruct (extend_sound P w new sound) as (sound' & passes & exact_type).
    apply (goes_on _ _ _ _ sound'), (awaited _ [_]); auto. repeat constructor.
    unfold has_type. rewrite exact_type. constructor.
  Qed.

  Lemma throw_safe a : is_initialized h a -> is_safe (Throws a).
  Proof. constructor; auto using can_run_catches. Qed.

  Lemma raise_safe c : is_safe (Raise c).
  Proof.
    destruct (extend_sound P w (Instance c) sound) as (sound' & passes & _).
    apply (throwing P _ _ _ _ sound'); eauto using can_catch_later, can_run_catches, wait_for_later.
    destruct (newest h (Instance c) Initialized). split; cbn [heap_of with_heap]; congruence.
  Qed.

  Lemma finish_safe vs :
    is_built h (builds f) ->
    have_types H h vs (result_slots H (return_type (current_method f))) ->
    is_safe (Finish vs).
  Proof.
    intros done typed. unfold is_safe.
    destruct callers as [|[g back] rest]; constructor; [apply sound | assumption | ..].
    - apply waiting; auto using later_refl.
    - apply wait_for_moved, waiting.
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
    Hypothesis awaited : awaits next (result_slots H (result (ref_descriptor r))) s.

    Lemma enter_safe (static : bool) receiver c m :
      have_types H h receiver (if static then [] else [class_type H c]) ->
      is_safe (enter P chosen h f next r static (vs ++ receiver) s c m).
    Proof.
      intros typed. unfold enter.
      assert (is_own :
        static ||
        is_assignable (slot_of H h (last (vs ++ receiver) Garbage)) (class_type H c) = true).
      { destruct static; [reflexivity|]. unfold have_types in typed. invert_Forall2.
        rewrite last_last. now apply is_assignable_spec. }
      rewrite is_own. cbn [negb]. destruct (body_of _ _ _ _ _) as [callee|] eqn:found.
      2: destruct (is_native m);
        [eapply push_safe, any_result_types; exact awaited | apply raise_safe].
      destruct (body_of_spec _ _ _ _ _ _ found) as (_ & same_name & same_type & same_static).
      constructor; [assumption | | repeat split].
      - apply can_start; [eapply body_well_typed, found | | discriminate].
        unfold parameter_slots, receiver_slots, starts_uninitialized.
        rewrite same_name, same_type, same_static, not_constructor, andb_false_r.
        now apply all_fit_plainly, Forall2_app.
      - intros w' results passes _. unfold return_type. simpl. rewrite same_type.
        now apply awaited.
      - exact (can_run_catches _ _ _ _ runs).
      - now apply wait_for_moved.
    Qed.

    Lemma static_call_safe : is_safe (call_directly P chosen h f next r true vs s).
    Proof.
      apply with_member_safe. intros c m _. rewrite <- (app_nil_r vs). apply enter_safe.
      constructor.
    Qed.

    Lemma enter_source_safe a t c m :
      has_type H h (Pointer a) (Ref (path_of H t)) -> In c (method_sources H (class_behind t)) ->
      is_safe (enter P chosen h f next r false (vs ++ [Pointer a]) s c m).
    Proof.
      intros typed source%(source_above P well_formed). apply enter_safe. repeat constructor.
      exact (assignable_trans _ _ _ typed source).
    Qed.

    Lemma special_call_safe a :
      has_type H h (Pointer a) (Ref (path_of H (owner r))) ->
      is_safe (call_directly P chosen h f next r false (vs ++ [Pointer a]) s).
    Proof. intros typed. apply with_member_safe. eauto using enter_source_safe, search_in. Qed.

    Lemma dispatch_safe a found :
      slot_of H h (Pointer a) = Ref (path_of H (type_of found)) ->
      has_type H h (Pointer a) (Ref (path_of H (owner r))) ->
      is_safe (dispatch P chosen h f next r found (vs ++ [Pointer a]) s).
    Proof.
      intros exact_type typed. apply with_member_safe. intros c m resolved%search_in.
      destruct (is_private m); [eauto using enter_source_safe|].
      apply with_member_safe. intros selected ? [source _]%search_in%filter_In.
      eapply enter_source_safe; [|exact source]. unfold has_type. rewrite exact_type. constructor.
    Qed.
  End Call.
End Actions.
