(** An instruction whose rule applies does not fail, and leaves what the rule says. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Pointwise Jvm.EffectProofs Jvm.Monotonicity.
From Classproof Require Import Safety.LinkingProofs Safety.Conformance Safety.HeapProofs.
From Classproof Require Import Safety.OperandProofs Safety.ActionProofs.

Lemma set_locals_same {A} i (x : A) l : get_locals i 1 l = [x] -> set_locals i [x] l = l.
Proof.
  unfold get_locals, set_locals. revert l. induction i as [|i IH]; intros [|y l]; try discriminate.
  - now intros [= ->].
  - intros found%IH. simpl in *. now rewrite found.
Qed.

Lemma map_repeat {A B} (g : A -> B) x n : map g (repeat x n) = repeat (g x) n.
Proof. induction n; simpl; congruence. Qed.

Section Instruction.
  Variables (P : program) (chosen : choice) (w : tracked_heap) (f : call_frame) (next : offset).
  Variable callers : list caller.

  Notation classes := (hierarchy_of P).
  Notation h := (heap_of w).
  Notation depth := (length callers).
  Notation this := (current_class f).
  Notation approx := (approx_val P w depth (constructor_this f)).
  Notation safe := (is_safe P w f next callers).
  Notation stack_matches := (stack_matches P w depth (constructor_this f)).
  Notation correct_on_push := (correct_on_push P w f callers).
  Notation execute := (execute P chosen h f next).

  Hypothesis well_formed : is_well_formed P = true.
  Hypothesis well_typed_program : is_well_typed_program P.
  Hypothesis sound : heap_conforms P w.
  Hypothesis runs : correct_frame P w depth f.
  Hypothesis waiting : correct_callers P w f callers.

  Let raising : forall c, safe (Raise c) := raise_safe P w f next callers sound runs waiting.

  Lemma contents_types there t : have_types classes h (contents h (there, t)) (slots classes t).
  Proof. apply (heap_typed _ _ sound (there, t)). Qed.

  Lemma with_static_safe r go_on :
    (forall there, safe (go_on (there, ref_descriptor r))) -> safe (with_static P r go_on).
  Proof. intros goes_on. apply with_member_safe; auto. Qed.

  Lemma protected_check_passes {D} (sort : member_kind D) r resolved found :
    found_in_chain classes sort r resolved ->
    matches (Ref (path_of classes (type_of found))) (expect_receiver classes this sort r) ->
    fails_protected_check P f r resolved found = false.
  Proof.
    unfold found_in_chain, fails_protected_check, expect_receiver, needs_protected_check,
      is_of_class.
    destruct (owner r), resolved as [[declarer m]|]; try reflexivity. intros same met.
    destruct (negb (_ =? this)%string && _); [|reflexivity].
    destruct (is_interface classes declarer) eqn:kind; [reflexivity|].
    cbn [lookup_class] in same. rewrite (same _ _ eq_refl kind) in met. cbn [andb negb] in *.
    destruct (is_protected m && _); [|reflexivity]. now apply is_assignable_spec in met as ->.
  Qed.

  Lemma with_field_safe r a found go_on :
    matches (Ref (path_of classes (type_of found))) (expect_receiver classes this field_kind r) ->
    (forall there, safe (go_on (there, ref_descriptor r))) -> safe (with_field P f r a found go_on).
  Proof.
    intros met goes_on. apply with_member_safe; auto. intros c m resolved.
    destruct (is_interface classes c) eqn:kind; [apply raising|].
    rewrite (protected_check_passes _ _ _ _ (fields_in_chain _ _) met).
    replace (is_of_class P found c) with true; [apply goes_on|]. symmetry. apply is_assignable_spec.
    apply (assignable_trans _ _ _ (receiver_assignable P well_formed _ _ _ _ met)),
      lookup_order_assignable; auto.
    apply in_or_app. left. eapply lookup_member_in, fields_in_chain; eassumption.
  Qed.

  Lemma pop_putfield_receiver_safe rest r s go_on :
    stack_matches rest s [expect_putfield_receiver classes this r] ->
    (forall a found s,
       matches (Ref (path_of classes (type_of found)))
         (expect_receiver classes this field_kind r) ->
       stack_matches rest s [] -> safe (go_on a found s)) ->
    safe (pop_putfield_receiver P h f r s go_on).
  Proof.
    inversion 1 as [|v t ? s' ? fitting met further]. subst. intros goes_on.
    assert (cases : matches t (expect_receiver classes this field_kind r) \/
                    is_own_field classes this r = true /\ t <: Uninit (UninitializedThis this)).
    { unfold expect_putfield_receiver in met.
      destruct (is_own_field classes this r); [destruct met|]; auto. }
    destruct cases as [usual | [own early]].
    - replace (pop_putfield_receiver P h f r (v :: s') go_on)
        with (pop_object P h (owner r) (v :: s') go_on).
      { eapply pop_object_safe;
          [exact raising | econstructor; eassumption | apply receiver_assignable, well_formed
          | auto]. }
      apply (receiver_assignable P well_formed), (approx_val_widen _ _ _ _ _ _ _ fitting) in usual.
      inversion usual as [? ? typed%is_assignable_spec|]. destruct v as [| | | |a]; try reflexivity.
      unfold pop_putfield_receiver, is_putfield_before_super. cbn [type_of_value] in typed.
      destruct (constructor_this f), (object_type_at h a), (status_of h a);
        reflexivity || discriminate typed.
    - invert_assignable. apply approx_val_uninit in fitting as (a & -> & tracked & built).
      destruct (tracks_typed _ _ sound _ _ _ tracked) as (status & found & there & subclass).
      unfold pop_putfield_receiver, is_putfield_before_super, dereference.
      rewrite (built _ eq_refl), status, own, Nat.eqb_refl, String.eqb_refl, there.
      apply goes_on; [|assumption]. unfold is_own_field in own. unfold expect_receiver.
      destruct (needs_protected_check _ _ _ _); [exact subclass|].
      destruct (owner r); try discriminate own.
      destruct (declared_member _ _ _ _ _); [|discriminate own].
      now apply String.eqb_eq in own as ->.
  Qed.

  Lemma virtual_protected_check_passes r found :
    matches (Ref (path_of classes (type_of found))) (expect_virtual_receiver classes this r) ->
    negb (is_array_clone r found) && fails_protected_check P f r (resolve_method classes r) found =
    false.
  Proof.
    pose proof (protected_check_passes _ _ _ found (methods_in_chain classes r)) as usual.
    unfold expect_virtual_receiver. intros met. apply andb_false_iff.
    destruct (owner r) as [|c|]; auto. destruct (c =? object)%string; auto.
    destruct (ref_name r =? _)%string eqn:clones; auto.
    destruct met as [met | [e (? & ? & -> & _)%array_object_type]%some_array]; auto.
    left. cbn [is_array_clone]. now rewrite clones.
  Qed.

  Lemma virtual_receiver_assignable r t :
    matches t (expect_virtual_receiver classes this r) -> t <: Ref (path_of classes (owner r)).
  Proof.
    pose proof (receiver_assignable P well_formed this method_kind r t) as usual.
    unfold expect_virtual_receiver.
    destruct (owner r) as [|c|]; auto. destruct (String.eqb_spec c object) as [->|]; auto.
    destruct (_ =? _)%string; auto. intros [met | [e met%array_is_object]%some_array]; auto.
    simpl. now rewrite object_path.
  Qed.

  (** * Instructions with a type transition *)

  Local Ltac solve_stack_matches :=
    match goal with supplied : stack_matches _ _ _ |- _ => exact supplied end.

  Local Ltac solve_assignable :=
    solve [ trivial | apply receiver_assignable, well_formed | apply virtual_receiver_assignable
          | simpl; now rewrite object_path ].

  (** Takes the next operands, whichever way the instruction does that. *)
  Local Ltac pop_next :=
    lazymatch goal with
    | |- safe (pop_list _ _ _ _ _) =>
      eapply pop_list_safe; [solve_stack_matches | auto with init_types | intros ? ? ? ?]
    | |- safe (pop _ _ _ _ _) =>
      eapply pop_safe; [solve_stack_matches | exact I | easy | intros ? ? ? ?]
    | |- safe (pop_element _ _ _ _ _) =>
      eapply pop_element_safe;
        [exact raising | solve_stack_matches | trivial | intros there t ? kind ? ?]
    | |- safe (pop_object _ _ _ _ _) =>
      eapply pop_object_safe;
        [exact raising | solve_stack_matches | solve_assignable | intros ? ? ? ? ? ? ? ?]
    | |- safe (pop_putfield_receiver _ _ _ _ _ _) =>
      eapply pop_putfield_receiver_safe; [solve_stack_matches | intros ? ? ? ? ?]
    | |- safe (with_static _ _ _) => apply with_static_safe; intros ?
    | |- safe (with_field _ _ _ _ _ _) => apply with_field_safe; [assumption | intros ?]
    end.

  Local Ltac pushes := eapply push_safe; [assumption .. | solve [eauto using in_eq] |].
  Local Ltac assigns := eapply assign_safe; [assumption .. | solve [eauto using in_eq] |].

  Lemma any_branch_safe default others s :
    (forall q, In q (default :: others) -> correct_on_push q [] s) ->
    safe (any_branch chosen f default others s).
  Proof.
    intros awaited. eapply (push_safe P w f next callers sound waiting _ [] []); [|constructor].
    apply awaited. destruct (nth_in_or_default (some_branch chosen) others default); simpl; auto.
  Qed.

  Lemma type_transition_safe i expected results rest :
    type_transition classes this i = Some (expected, results) ->
    stack_matches rest (operand_stack f) (expected ++ []) ->
    (forall q s, In q (successors i next) -> stack_matches rest s [] ->
      correct_on_push q results s) ->
    safe (execute i).
  Proof.
    intros listed supplied awaited.
    destruct i as [| | | | | | |[]|[]| | | | | |[]| | | | | | | |r|r|r|r| | | | | | | | |];
      cbn [type_transition] in listed; unfold invoke_transition in listed; try discriminate listed;
      repeat match type of listed with (if ?condition then _ else _) = _ =>
        destruct condition eqn:?; [|discriminate listed]
      end;
      injection listed as <- <-; rewrite <- ?app_assoc in supplied;
      cbn [execute successors] in *; unfold pop_arguments;
      try match goal with named : negb (_ =? constructor)%string = true |- _ =>
        apply negb_true_iff in named; rewrite named
      end.
    all: repeat pop_next.
    all: try (pushes;
      solve [apply numeric_value_types | apply any_value_types | apply any_result_types
                            | apply contents_types | repeat constructor]).
    all: try (apply any_branch_safe; solve [auto]).
    all: try (assigns; assumption).
    - (* ArrayLoad *) pushes. rewrite <- (element_slots classes _ _ kind). apply contents_types.
    - (* ArrayStore *) assigns. simpl. now rewrite (element_slots _ _ _ kind).
    - (* aastore *)
      destruct (reference_elements classes _ kind) as [one_slot _].
      apply (dereference_safe P w) with (p := []);
        [assumption | intros -> | intros a found _ _ exact_type].
      + assigns. cbn [snd]. rewrite one_slot. repeat constructor.
      + destruct (is_instance _ _ _) eqn:test; [assigns | apply raising]. cbn [snd].
        rewrite one_slot.
        repeat constructor. unfold has_type. rewrite exact_type. now apply is_instance_assignable.
    - (* Goto *) rewrite <- (app_nil_l (operand_stack f)). pushes. constructor.
    - (* InvokeVirtual *)
      rewrite virtual_protected_check_passes by assumption. destruct (is_signature_polymorphic _ _).
      + pushes. apply any_result_types.
      + apply dispatch_safe; auto using in_eq.
    - (* InvokeInterface *)
      destruct (is_instance _ _ _); [apply dispatch_safe; auto using in_eq | apply raising].
    - (* InvokeStatic *) apply static_call_safe; auto using in_eq.
    - (* InvokeSpecial *)
      apply special_call_safe; auto using in_eq. eapply assignable_trans; [eassumption|].
      now apply assignable_paths, is_prefix_spec.
    - (* NewArray *)
      match goal with fit : _ && _ = true |- _ => rewrite fit end. cbn [negb].
      eapply pop_list_safe with (more := []);
        [rewrite map_repeat; solve_stack_matches | auto with init_types | intros].
      destruct (existsb _ _); [apply raising | apply allocate_safe; auto using in_eq].
    - (* ArrayLength *)
      eapply pop_safe;
        [solve_stack_matches | exact I | now intros t [e ?%array_is_object]%some_array |].
      intros v s [e met]%some_array ?.
      apply (dereference_safe P w) with (p := []);
        [eapply array_is_object, met | intros _; apply raising |].
      intros a found _ _ exact_type. rewrite exact_type in met.
      apply array_object_type in met as (? & ? & -> & _). pushes. repeat constructor.
    - (* Throw *) now apply throw_safe.
    - (* CheckCast *)
      apply (dereference_safe P w) with (p := []);
        [assumption | intros -> | intros a found _ _ exact_type].
      + pushes. repeat constructor.
      + destruct (is_instance _ _ _) eqn:test; [pushes | apply raising].
        repeat constructor. unfold has_type. rewrite exact_type. now apply is_instance_assignable.
    - (* InstanceOf *) apply (dereference_safe P w) with (p := []);
        [assumption | intros; pushes; repeat constructor ..].
  Qed.

  (** * Instructions with a rule of their own *)

  Variables (types : typing) (here : frame).

  Hypothesis is_its_typing : is_method_typing classes this (current_method f) types.
  Hypothesis typed_here : types (pc f) = Some here.

  Lemma correct_frame_at w' q after s l :
    assignable_at types q after ->
    Forall2 (approx_val P w' depth (constructor_this f)) s (stack after) ->
    Forall2 (approx_val P w' depth (constructor_this f)) l (locals after) ->
    (flag_this_uninit after = false -> this_initialized (heap_of w') (constructor_this f)) ->
    correct_frame P w' depth (update_frame f q s l).
  Proof. intros. eapply correct_frame_intro; [exact is_its_typing | eassumption | now split]. Qed.

  Lemma correct_on_push_intro q results rest l u s :
    assignable_at types q (Frame (results ++ rest) l u) -> stack_matches rest s [] ->
    Forall2 approx (local_variables f) l ->
    (u = false -> this_initialized h (constructor_this f)) -> correct_on_push q results s.
  Proof.
    intros allowed supplied in_locals flag w' vs passes typed. inversion supplied.
    eapply correct_frame_at; simpl;
      eauto using Forall2_app, approx_vals_typed, approx_vals_extends, this_initialized_extends.
  Qed.

  Lemma aaload_safe array t rest :
    component_type array = Some t ->
    stack_matches rest (operand_stack f) [expect_int; AssignableTo array] ->
    (forall s, stack_matches rest s [] -> correct_on_push next [t] s) ->
      safe (execute (ArrayLoad References)).
  Proof.
    intros inside supplied awaited. cbn [execute].
    eapply pop_element_safe; [exact raising | exact supplied | |].
    - intros u lower. apply (assignable_trans _ _ _ lower).
      destruct array as [| | | |[|[] p]|]; try discriminate;
        [constructor | apply (assignable_path [ArrayOf])].
    - intros there element s [one_slot longer]%(reference_elements classes) lower further.
      destruct (component_type_monotone _ _ _ lower inside) as (exact_type & found & below).
      rewrite longer in found. injection found as <-. pushes.
      eapply Forall2_compose with (S := assignable);
        [| apply contents_types | rewrite one_slot; auto].
      intros ? ? ?. apply assignable_trans.
  Qed.

  Lemma new_safe c s l u :
    let forget := substitute (Uninitialized (pc f) c) Top in
    assignable_at types next (Frame (Uninit (Uninitialized (pc f) c) :: forget s) (forget l) u) ->
    approx_frame P w depth f (Frame s l u) ->
    safe (Allocate (Instance c) Allocated (operand_stack f)).
  Proof.
    intros forget allowed [on_stack in_locals flag].
    destruct (new_conforms P w depth (pc f) c sound) as [sound' passes].
    assert (forgetting : forall vs ts,
      Forall2 approx vs ts ->
      Forall2 (approx_val P (after_new w depth (pc f) c) depth (constructor_this f)) vs
        (forget ts)).
    { intros vs ts. apply approx_vals_substitute; [assumption | simpl; tauto | constructor]. }
    apply (running_conforms P w f callers waiting _ _ _ _ sound' passes).
    eapply correct_frame_at; [exact allowed | constructor | | eauto using this_initialized_extends];
      simpl; auto.
    apply approx_tracked; [simpl; auto | discriminate].
  Qed.

  Lemma init_call_is_next o a c ps :
    tracks w depth o a -> (forall d, o = UninitializedThis d -> constructor_this f = Some a) ->
    may_call_init classes this o c ps ->
    exists found,
      object_type_at h a = Some found /\ is_next_constructor P h f c a found = true /\
      Ref (path_of classes (type_of found)) <: class_type classes (class_of o) /\
      class_type classes (class_of o) <: class_type classes c.
  Proof.
    intros uninit%(tracks_typed _ _ sound) built may. unfold is_next_constructor.
    destruct o as [? d|d].
    - destruct uninit as [-> there], may as [-> _]. exists (Instance d). rewrite String.eqb_refl.
      repeat split; auto; constructor.
    - destruct uninit as (-> & found & there & subclass). exists found.
      rewrite (built d), Nat.eqb_refl by reflexivity.
      repeat split; auto; [now apply (may_call_initb_spec classes this) in may|].
      destruct may as [-> | solve_assignable]; [constructor | now apply superclass_assignable].
  Qed.

  Lemma constructor_is_accessible o a c ps found :
    tracks w depth o a -> may_call_init classes this o c ps -> object_type_at h a = Some found ->
    let r := constructor_ref c ps in
    is_fresh h a && fails_protected_check P f r (resolve_method classes r) found = false.
  Proof.
    intros uninit%(tracks_typed _ _ sound) may there r. unfold is_fresh.
    destruct o, uninit as [-> exact_object]; [|reflexivity]. destruct may as [<- met].
    apply (protected_check_passes _ _ _ _ (methods_in_chain _ _)).
    now replace found with (Instance c) by congruence.
  Qed.

  Lemma construct_safe c ps arguments_types o s l u :
    here = Frame (arguments_types ++ Uninit o :: s) l u -> approx_frame P w depth f here ->
    instruction_at (current_method f) (pc f) = Some (InvokeConstructor c ps, next) ->
    Forall2 matches arguments_types (expect_arguments classes ps) ->
    may_call_init classes this o c ps ->
    let initialize := substitute o (class_type classes (class_of o)) in
    assignable_at types next (Frame (initialize s) (initialize l) (flag_after_init o u)) ->
    safe (execute (InvokeConstructor c ps)).
  Proof.
    intros frame_here [on_stack in_locals flag] at_call met may initialize allowed.
    rewrite frame_here in on_stack, in_locals, flag. cbn [stack locals flag_this_uninit] in *.
    cbn [execute].
    eapply pop_list_safe;
      [exact (stack_matches_intro _ _ _ _ _ _ _ _ on_stack met) | auto with init_types |].
    intros vs under typed supplied. inversion supplied as [? related|].
    inversion related as [|v ? rest ? receiver below].
    apply approx_val_uninit in receiver as (a & -> & tracked & built).
    destruct (init_call_is_next _ _ _ _ tracked built may)
      as (found & there & continues & own_class & subclass).
    unfold dereference. rewrite there, continues.
    rewrite (constructor_is_accessible _ _ _ _ _ tracked may there).
    cbn [negb].
    destruct (body_of _ _ _ _ _) as [callee|] eqn:has_code; [|apply raising].
    destruct (body_of_spec _ _ _ _ _ _ has_code) as (_ & same_name & same_type & same_static).
    pose proof (assignable_trans _ _ _ own_class subclass) as of_callee.
    destruct (init_call_conforms P _ _ _ _ _ _ sound tracked there of_callee)
      as (sound' & passes & others).
    set (w1 := after_init_call w depth a c) in *.
    apply (running P w1); [exact sound' | | repeat split].
    - (* The callee starts. *)
      assert (starts : starts_uninitialized c callee = negb (c =? object)%string)
        by (unfold starts_uninitialized; now rewrite same_name, same_static).
      assert (at_end : (c =? object)%string = true -> status_of (heap_of w1) a = Initialized)
        by (simpl; unfold status_in_constructor; rewrite Nat.eqb_refl; now intros ->).
      apply new_frame_correct; [eapply body_well_typed; eassumption | |];
        unfold parameter_slots, receiver_slots; rewrite starts.
      + rewrite same_type, same_static.
        apply Forall2_app; [eapply approx_vals_typed, have_types_extends; eassumption|].
        constructor; [|constructor]. destruct (String.eqb_spec c object); cbn [negb].
        * apply approx_typed. unfold has_type. erewrite type_of_addr; eauto.
        * apply approx_tracked; simpl; auto.
      + intros last%negb_false_iff ? [= <-].
        split; [change (object_type_at h a <> None); congruence | auto].
    - (* It returns, and the object is built. *)
      intros w2 results passes2 done. unfold return_type. cbn [current_method new_frame].
      rewrite same_type.
      inversion 1. specialize (done a eq_refl).
      pose proof (heap_extends_trans _ _ _ _ passes (heap_extends_pred _ _ _ passes2))
        as passes_both.
      assert (initializing : forall vs ts,
        Forall2 approx vs ts ->
        Forall2 (approx_val P w2 depth (constructor_this f)) vs (initialize ts)).
      { intros ? ?. apply approx_vals_substitute; [assumption | intros; apply passes2; auto |].
        intros ? (a' & -> & claimed' & _)%approx_val_uninit.
        replace a' with a by now apply (tracks_one_to_one _ _ sound _ _ _ _ _ _ tracked claimed').
        unfold has_type.
        erewrite type_of_addr; [exact own_class | apply passes_both, there | apply done]. }
      apply (correct_frame_at w2 _ _ _ _ allowed); simpl; auto.
      destruct o as [|d]; [eauto using this_initialized_extends|]. rewrite (built d eq_refl).
      now intros _ ? [= <-].
    - (* It throws, and the object is given up. *)
      eapply correct_on_catch_intro; [exact is_its_typing | exact typed_here | exact at_call | |];
        rewrite frame_here.
      + rewrite exception_locals_constructor by assumption. eapply approx_vals_substitute; eauto.
        constructor.
      + eauto using this_initialized_extends.
    - apply correct_callers_update. eapply correct_callers_extends; eassumption.
  Qed.

  Lemma return_safe rest :
    this_initialized h (constructor_this f) ->
    stack_matches rest (operand_stack f)
        (map AssignableTo (result_slots classes (return_type (current_method f))) ++ []) ->
    safe (execute (Return (option_map kind_of (return_type (current_method f))))).
  Proof.
    intros done supplied. cbn [execute]. rewrite (proj2 (same_kind_spec _ _) eq_refl).
    replace (is_this_initialized h f) with true;
      [cbn [negb]; pop_next; now apply return_values_safe|].
    unfold is_this_initialized. destruct (constructor_this f) as [a|]; [|reflexivity].
    now destruct (done a) as [_ ->].
  Qed.

  Local Ltac pops_slots :=
    eapply pop_slots_safe;
    [ eassumption
    | intros; first [apply whole_valuesb_spec; eapply erased_whole_values
                    | apply has_kindb_spec; eapply erased_has_kind]; eassumption
    | intros ? ? ? ? ].

  Local Ltac continues allowed :=
    apply continue_safe; [assumption ..|]; eapply correct_frame_at; [apply allowed, in_eq | ..];
      cbn [stack locals].

  Theorem execute_safe i after :
    approx_frame P w depth f here -> instruction_at (current_method f) (pc f) = Some (i, next) ->
    rule classes this (current_method f) (pc f) i here after ->
    (forall q, In q (successors i next) -> assignable_at types q after) ->
    safe (execute i).
  Proof.
    intros filled found applies allowed. pose proof (construct_safe) as constructing.
    clear typed_here. destruct applies
      as [| k i ? ? ? held | k i ? ? ? ? held room | i ? ? ? an_int_there | | | | a b | | |];
      pose proof filled as [on_stack in_locals flag]; cbn [stack locals flag_this_uninit] in *.
    - eapply type_transition_safe; eauto using stack_matches_intro, correct_on_push_intro.
    - apply (Forall2_get_locals _ i (kind_size k)) in in_locals as fetched. cbn [execute].
      rewrite (proj2 (has_kindb_spec _ _) (erased_has_kind _ _ _ _ _ _ _ fetched held)).
      continues allowed; auto using Forall2_app.
    - cbn [execute]. rewrite (Forall2_length _ _ _ in_locals), (proj2 (Nat.leb_le _ _) room),
        <- (has_kind_size _ _ held).
      pops_slots. continues allowed; auto using Forall2_set_locals.
    - apply (Forall2_get_locals _ i 1) in in_locals as fetched. rewrite an_int_there in fetched.
      cbn [execute].
      rewrite (proj2 (has_kindb_spec _ _)
          (erased_has_kind _ _ _ _ _ _ _ fetched (has_kind_numeric Int))).
      continues allowed; auto. rewrite <- (set_locals_same _ _ _ an_int_there).
      apply Forall2_set_locals;
        [apply approx_vals_typed, (numeric_value_types _ _ Int) | assumption].
    - eapply aaload_safe;
        [eassumption | eapply (stack_matches_intro _ _ _ _ _ _ [_; _] [_; _] on_stack) |].
      + repeat constructor.
      + intros. eapply correct_on_push_intro; [apply allowed, in_eq | ..]; assumption.
    - cbn [execute]. pops_slots. continues allowed; auto.
    - cbn [execute]. do 2 pops_slots. continues allowed; auto using Forall2_app.
    - change (a :: b :: s) with ([a] ++ [b] ++ s) in on_stack. cbn [execute].
      change 1 with (length [a]) at 1. pops_slots. change 1 with (length [b]). pops_slots.
      continues allowed; auto. change (b :: a :: s) with ([b] ++ [a] ++ s). auto using Forall2_app.
    - cbn [execute]. destruct (classes c); [destruct (is_interface classes c)|];
        try apply raising.
      eapply new_safe; [apply allowed, in_eq | exact filled].
    - eapply constructing; eauto using in_eq.
    - eapply return_safe; eauto using stack_matches_intro.
  Qed.
End Instruction.
