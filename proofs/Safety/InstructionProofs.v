(** An instruction whose rule applies does not fail, and leaves what the rule says. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Pointwise Jvm.EffectProofs Jvm.Monotonicity.
From Classproof Require Import Safety.LinkingProofs Safety.Conformance Safety.WorldProofs.
From Classproof Require Import Safety.OperandProofs Safety.ActionProofs.

Lemma overwrite_same {A} i (x : A) l : get_locals i 1 l = [x] -> set_locals i [x] l = l.
Proof.
  unfold get_locals, set_locals. revert l. induction i as [|i IH]; intros [|y l]; try discriminate.
  - now intros [= ->].
  - intros found%IH. simpl in *. now rewrite found.
Qed.

Lemma map_repeat {A B} (g : A -> B) x n : map g (repeat x n) = repeat (g x) n.
Proof. induction n; simpl; congruence. Qed.

Section Instruction.
  Variables (P : program) (chosen : choice) (w : world) (f : activation) (next : offset).
  Variable callers : list caller.

  Notation classes := (hierarchy_of P).
  Notation h := (heap_of w).
  Notation depth := (length callers).
  Notation this := (current_class f).
  Notation fit := (fits P w depth (builds f)).
  Notation safe := (is_safe P w f next callers).
  Notation supplies := (supplies P w depth (builds f)).
  Notation awaits := (awaits P w f callers).
  Notation execute := (execute P chosen h f next).

  Hypothesis well_formed : is_well_formed P = true.
  Hypothesis well_typed_program : is_well_typed_program P.
  Hypothesis sound : is_sound P w.
  Hypothesis runs : can_run P w depth f.
  Hypothesis waiting : wait_for P w f callers.

  Let raising : forall c, safe (Raise c) := raise_safe P w f next callers sound runs waiting.

  Lemma contents_types there t : have_types classes h (contents h (there, t)) (slots classes t).
  Proof. apply (heap_typed _ _ sound (there, t)). Qed.

  Lemma with_static_safe r go_on :
    (forall there, safe (go_on (there, ref_descriptor r))) -> safe (with_static P r go_on).
  Proof. intros goes_on. apply with_member_safe; auto. Qed.

  Lemma protection_holds {D} (sort : member_kind D) r resolved found :
    finds_in_lineage classes sort r resolved ->
    matches (Ref (path_of classes (type_of found))) (expect_receiver classes this sort r) ->
    violates_protection P f r resolved found = false.
  Proof.
    unfold finds_in_lineage, violates_protection, expect_receiver, needs_protected_check, is_a.
    destruct (owner r), resolved as [[declarer m]|]; try reflexivity. intros same met.
    destruct (negb (_ =? this)%string && _); [|reflexivity].
    destruct (is_interface classes declarer) eqn:kind; [reflexivity|].
    cbn [class_behind] in same. rewrite (same _ _ eq_refl kind) in met. cbn [andb negb] in *.
    destruct (is_protected m && _); [|reflexivity]. now apply is_assignable_spec in met as ->.
  Qed.

  Lemma with_field_safe r a found go_on :
    matches (Ref (path_of classes (type_of found))) (expect_receiver classes this field_kind r) ->
    (forall there, safe (go_on (there, ref_descriptor r))) -> safe (with_field P f r a found go_on).
  Proof.
    intros met goes_on. apply with_member_safe; auto. intros c m resolved.
    destruct (is_interface classes c) eqn:kind; [apply raising|].
    rewrite (protection_holds _ _ _ _ (fields_in_lineage _ _) met).
    replace (is_a P found c) with true; [apply goes_on|]. symmetry. apply is_assignable_spec.
    apply (assignable_trans _ _ _ (receiver_above P well_formed _ _ _ _ met)), source_above; auto.
    apply in_or_app. left. eapply search_in, fields_in_lineage; eassumption.
  Qed.

  Lemma pop_written_safe rest r s go_on :
    supplies rest s [expect_putfield_receiver classes this r] ->
    (forall a found s,
       matches (Ref (path_of classes (type_of found)))
         (expect_receiver classes this field_kind r) ->
       supplies rest s [] -> safe (go_on a found s)) ->
    safe (pop_written P h f r s go_on).
  Proof.
    inversion 1 as [|v t ? s' ? fitting met further]. subst. intros goes_on.
    assert (cases : matches t (expect_receiver classes this field_kind r) \/
                    is_own_field classes this r = true /\ t <: Uninit (UninitializedThis this)).
    { unfold expect_putfield_receiver in met.
      destruct (is_own_field classes this r); [destruct met|]; auto. }
    destruct cases as [usual | [own early]].
    - replace (pop_written P h f r (v :: s') go_on) with (pop_object P h (owner r) (v :: s') go_on).
      { eapply pop_object_safe;
          [exact raising | econstructor; eassumption | apply receiver_above, well_formed | auto]. }
      apply (receiver_above P well_formed), (fits_above _ _ _ _ _ _ _ fitting) in usual.
      inversion usual as [? ? typed%is_assignable_spec|]. destruct v as [| | | |a]; try reflexivity.
      unfold pop_written, is_early_write. cbn [slot_of] in typed.
      destruct (builds f), (shape_at h a), (stage_of h a); reflexivity || discriminate typed.
    - invert_assignable. apply fits_uninitialized in fitting as (a & -> & claimed & built).
      destruct (claims_true _ _ sound _ _ _ claimed) as (stage & found & there & subclass).
      unfold pop_written, is_early_write, follow.
      rewrite (built _ eq_refl), stage, own, Nat.eqb_refl, String.eqb_refl, there.
      apply goes_on; [|assumption]. unfold is_own_field in own. unfold expect_receiver.
      destruct (needs_protected_check _ _ _ _); [exact subclass|].
      destruct (owner r); try discriminate own.
      destruct (declared_member _ _ _ _ _); [|discriminate own].
      now apply String.eqb_eq in own as ->.
  Qed.

  Lemma virtual_protection_holds r found :
    matches (Ref (path_of classes (type_of found))) (expect_virtual_receiver classes this r) ->
    negb (is_array_clone r found) && violates_protection P f r (resolve_method classes r) found =
    false.
  Proof.
    pose proof (protection_holds _ _ _ found (methods_in_lineage classes r)) as usual.
    unfold expect_virtual_receiver. intros met. apply andb_false_iff.
    destruct (owner r) as [|c|]; auto. destruct (c =? object)%string; auto.
    destruct (ref_name r =? _)%string eqn:clones; auto.
    destruct met as [met | [e (? & ? & -> & _)%array_shape]%some_array]; auto.
    left. cbn [is_array_clone]. now rewrite clones.
  Qed.

  Lemma virtual_receiver_above r t :
    matches t (expect_virtual_receiver classes this r) -> t <: Ref (path_of classes (owner r)).
  Proof.
    pose proof (receiver_above P well_formed this method_kind r t) as usual.
    unfold expect_virtual_receiver.
    destruct (owner r) as [|c|]; auto. destruct (String.eqb_spec c object) as [->|]; auto.
    destruct (_ =? _)%string; auto. intros [met | [e met%array_is_object]%some_array]; auto.
    simpl. now rewrite object_path.
  Qed.

  (** * Instructions with a signature *)

  Local Ltac supply := match goal with supplied : supplies _ _ _ |- _ => exact supplied end.

  Local Ltac above :=
    solve [ trivial | apply receiver_above, well_formed | apply virtual_receiver_above
          | simpl; now rewrite object_path ].

  (** Takes the next operands, whichever way the instruction does that. *)
  Local Ltac take_next :=
    lazymatch goal with
    | |- safe (take _ _ _ _ _) => eapply take_safe; [supply | auto with ordinary | intros ? ? ? ?]
    | |- safe (pop _ _ _ _ _) => eapply pop_safe; [supply | exact I | easy | intros ? ? ? ?]
    | |- safe (pop_element _ _ _ _ _) =>
      eapply pop_element_safe; [exact raising | supply | trivial | intros there t ? kind ? ?]
    | |- safe (pop_object _ _ _ _ _) =>
      eapply pop_object_safe; [exact raising | supply | above | intros ? ? ? ? ? ? ? ?]
    | |- safe (pop_written _ _ _ _ _ _) => eapply pop_written_safe; [supply | intros ? ? ? ? ?]
    | |- safe (with_static _ _ _) => apply with_static_safe; intros ?
    | |- safe (with_field _ _ _ _ _ _) => apply with_field_safe; [assumption | intros ?]
    end.

  Local Ltac pushes := eapply push_safe; [assumption .. | solve [eauto using in_eq] |].
  Local Ltac assigns := eapply assign_safe; [assumption .. | solve [eauto using in_eq] |].

  Lemma any_way_safe default others s :
    (forall q, In q (default :: others) -> awaits q [] s) ->
    safe (any_way chosen f default others s).
  Proof.
    intros awaited. eapply (push_safe P w f next callers sound waiting _ [] []); [|constructor].
    apply awaited. destruct (nth_in_or_default (some_way chosen) others default); simpl; auto.
  Qed.

  Lemma signature_safe i demands results rest :
    type_transition classes this i = Some (demands, results) ->
    supplies rest (operands f) (demands ++ []) ->
    (forall q s, In q (successors i next) -> supplies rest s [] -> awaits q results s) ->
    safe (execute i).
  Proof.
    intros listed supplied awaited.
    destruct i as [| | | | | | |[]|[]| | | | | |[]| | | | | | | |r|r|r|r| | | | | | | | |];
      cbn [type_transition] in listed; unfold invoke_transition in listed; try discriminate listed;
      repeat match type of listed with (if ?condition then _ else _) = _ =>
        destruct condition eqn:?; [|discriminate listed]
      end;
      injection listed as <- <-; rewrite <- ?app_assoc in supplied;
      cbn [execute successors] in *; unfold take_arguments;
      try match goal with named : negb (_ =? constructor)%string = true |- _ =>
        apply negb_true_iff in named; rewrite named
      end.
    all: repeat take_next.
    all: try (pushes; solve [apply numeral_types | apply any_value_types | apply any_result_types
                            | apply contents_types | repeat constructor]).
    all: try (apply any_way_safe; solve [auto]).
    all: try (assigns; assumption).
    - (* ArrayLoad *) pushes. rewrite <- (element_slots classes _ _ kind). apply contents_types.
    - (* ArrayStore *) assigns. simpl. now rewrite (element_slots _ _ _ kind).
    - (* aastore *)
      destruct (reference_elements classes _ kind) as [one_slot _].
      apply (follow_safe P w) with (p := []);
        [assumption | intros -> | intros a found _ _ exact_type].
      + assigns. cbn [snd]. rewrite one_slot. repeat constructor.
      + destruct (is_instance _ _ _) eqn:test; [assigns | apply raising]. cbn [snd].
        rewrite one_slot.
        repeat constructor. unfold has_type. rewrite exact_type. now apply is_instance_above.
    - (* Goto *) rewrite <- (app_nil_l (operands f)). pushes. constructor.
    - (* InvokeVirtual *)
      rewrite virtual_protection_holds by assumption. destruct (is_signature_polymorphic _ _).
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
      eapply take_safe with (more := []);
        [rewrite map_repeat; supply | auto with ordinary | intros].
      destruct (existsb _ _); [apply raising | apply allocate_safe; auto using in_eq].
    - (* ArrayLength *)
      eapply pop_safe; [supply | exact I | now intros t [e ?%array_is_object]%some_array |].
      intros v s [e met]%some_array ?.
      apply (follow_safe P w) with (p := []);
        [eapply array_is_object, met | intros _; apply raising |].
      intros a found _ _ exact_type. rewrite exact_type in met.
      apply array_shape in met as (? & ? & -> & _). pushes. repeat constructor.
    - (* Throw *) now apply throw_safe.
    - (* CheckCast *)
      apply (follow_safe P w) with (p := []);
        [assumption | intros -> | intros a found _ _ exact_type].
      + pushes. repeat constructor.
      + destruct (is_instance _ _ _) eqn:test; [pushes | apply raising].
        repeat constructor. unfold has_type. rewrite exact_type. now apply is_instance_above.
    - (* InstanceOf *) apply (follow_safe P w) with (p := []);
        [assumption | intros; pushes; repeat constructor ..].
  Qed.

  (** * The others *)

  Variables (types : typing) (here : frame).

  Hypothesis is_its_typing : is_method_typing classes this (current_method f) types.
  Hypothesis typed_here : types (pc f) = Some here.

  Lemma arrives w' q after s l :
    assignable_at types q after ->
    Forall2 (fits P w' depth (builds f)) s (stack after) ->
    Forall2 (fits P w' depth (builds f)) l (locals after) ->
    (flag_this_uninit after = false -> is_built (heap_of w') (builds f)) ->
    can_run P w' depth (moved f q s l).
  Proof. intros. eapply can_run_allowed; [exact is_its_typing | eassumption | now split]. Qed.

  Lemma awaits_intro q results rest l u s :
    assignable_at types q (Frame (results ++ rest) l u) -> supplies rest s [] ->
    Forall2 fit (variables f) l ->
    (u = false -> is_built h (builds f)) -> awaits q results s.
  Proof.
    intros allowed supplied in_locals flag w' vs passes typed. inversion supplied.
    eapply arrives; simpl; eauto using Forall2_app, all_fit_plainly, all_fit_later, is_built_later.
  Qed.

  Lemma reference_element_safe array t rest :
    component_type array = Some t -> supplies rest (operands f) [expect_int; AssignableTo array] ->
    (forall s, supplies rest s [] -> awaits next [t] s) -> safe (execute (ArrayLoad References)).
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
    fills P w depth f (Frame s l u) -> safe (Allocate (Instance c) Allocated (operands f)).
  Proof.
    intros forget allowed [on_stack in_locals flag].
    destruct (new_sound P w depth (pc f) c sound) as [sound' passes].
    assert (forgetting : forall vs ts,
      Forall2 fit vs ts ->
      Forall2 (fits P (after_new w depth (pc f) c) depth (builds f)) vs (forget ts)).
    { intros vs ts. apply all_fit_substituted; [assumption | simpl; tauto | constructor]. }
    apply (goes_on P w f callers waiting _ _ _ _ sound' passes).
    eapply arrives; [exact allowed | constructor | | eauto using is_built_later]; simpl; auto.
    apply fits_claimed; [simpl; auto | discriminate].
  Qed.

  Lemma chain_continues o a c ps :
    claims w depth o a -> (forall d, o = UninitializedThis d -> builds f = Some a) ->
    may_call_init classes this o c ps ->
    exists found,
      shape_at h a = Some found /\ continues_chain P h f c a found = true /\
      Ref (path_of classes (type_of found)) <: class_type classes (class_of o) /\
      class_type classes (class_of o) <: class_type classes c.
  Proof.
    intros stems%(claims_true _ _ sound) built may. unfold continues_chain. destruct o as [? d|d].
    - destruct stems as [-> there], may as [-> _]. exists (Instance d). rewrite String.eqb_refl.
      repeat split; auto; constructor.
    - destruct stems as (-> & found & there & subclass). exists found.
      rewrite (built d), Nat.eqb_refl by reflexivity.
      repeat split; auto; [now apply (may_call_initb_spec classes this) in may|].
      destruct may as [-> | above]; [constructor | now apply superclass_above].
  Qed.

  Lemma constructor_is_accessible o a c ps found :
    claims w depth o a -> may_call_init classes this o c ps -> shape_at h a = Some found ->
    let r := constructor_ref c ps in
    is_fresh h a && violates_protection P f r (resolve_method classes r) found = false.
  Proof.
    intros stems%(claims_true _ _ sound) may there r. unfold is_fresh.
    destruct o, stems as [-> exact_shape]; [|reflexivity]. destruct may as [<- met].
    apply (protection_holds _ _ _ _ (methods_in_lineage _ _)).
    now replace found with (Instance c) by congruence.
  Qed.

  Lemma construct_safe c ps arguments_types o s l u :
    here = Frame (arguments_types ++ Uninit o :: s) l u -> fills P w depth f here ->
    instruction_at (current_method f) (pc f) = Some (InvokeConstructor c ps, next) ->
    Forall2 matches arguments_types (expect_arguments classes ps) ->
    may_call_init classes this o c ps ->
    let initialize := substitute o (class_type classes (class_of o)) in
    assignable_at types next (Frame (initialize s) (initialize l) (flag_after_init o u)) ->
    safe (execute (InvokeConstructor c ps)).
  Proof.
    intros shape_here [on_stack in_locals flag] at_call met may initialize allowed.
    rewrite shape_here in on_stack, in_locals, flag. cbn [stack locals flag_this_uninit] in *.
    cbn [execute].
    eapply take_safe; [exact (supplies_intro _ _ _ _ _ _ _ _ on_stack met) | auto with ordinary |].
    intros vs under typed supplied. inversion supplied as [? related|].
    inversion related as [|v ? rest ? receiver below].
    apply fits_uninitialized in receiver as (a & -> & claimed & built).
    destruct (chain_continues _ _ _ _ claimed built may)
      as (found & there & continues & own_class & subclass).
    unfold follow. rewrite there, continues.
    rewrite (constructor_is_accessible _ _ _ _ _ claimed may there).
    cbn [negb].
    destruct (body_of _ _ _ _ _) as [callee|] eqn:has_code; [|apply raising].
    destruct (body_of_spec _ _ _ _ _ _ has_code) as (_ & same_name & same_type & same_static).
    pose proof (assignable_trans _ _ _ own_class subclass) as of_callee.
    destruct (call_sound P _ _ _ _ _ _ sound claimed there of_callee) as (sound' & passes & others).
    set (w1 := after_call w depth a c) in *.
    apply (running P w1); [exact sound' | | repeat split].
    - (* The callee starts. *)
      assert (starts : starts_uninitialized c callee = negb (c =? object)%string)
        by (unfold starts_uninitialized; now rewrite same_name, same_static).
      assert (at_end : (c =? object)%string = true -> stage_of (heap_of w1) a = Initialized)
        by (simpl; unfold stage_in; rewrite Nat.eqb_refl; now intros ->).
      apply can_start; [eapply body_well_typed; eassumption | |];
        unfold parameter_slots, receiver_slots; rewrite starts.
      + rewrite same_type, same_static.
        apply Forall2_app; [eapply all_fit_plainly, have_types_later; eassumption|].
        constructor; [|constructor]. destruct (String.eqb_spec c object); cbn [negb].
        * apply fits_plainly. unfold has_type. erewrite pointer_type; eauto.
        * apply fits_claimed; simpl; auto.
      + intros last%negb_false_iff ? [= <-].
        split; [change (shape_at h a <> None); congruence | auto].
    - (* It returns, and the object is built. *)
      intros w2 results passes2 done. unfold return_type. cbn [current_method activate].
      rewrite same_type.
      inversion 1. specialize (done a eq_refl).
      pose proof (later_trans _ _ _ _ passes (later_fewer _ _ _ passes2)) as passes_both.
      assert (initializing : forall vs ts,
        Forall2 fit vs ts -> Forall2 (fits P w2 depth (builds f)) vs (initialize ts)).
      { intros ? ?. apply all_fit_substituted; [assumption | intros; apply passes2; auto |].
        intros ? (a' & -> & claimed' & _)%fits_uninitialized.
        replace a' with a by now apply (claims_one_to_one _ _ sound _ _ _ _ _ _ claimed claimed').
        unfold has_type.
        erewrite pointer_type; [exact own_class | apply passes_both, there | apply done]. }
      apply (arrives w2 _ _ _ _ allowed); simpl; auto.
      destruct o as [|d]; [eauto using is_built_later|]. rewrite (built d eq_refl).
      now intros _ ? [= <-].
    - (* It throws, and the object is given up. *)
      eapply can_catch_at; [exact is_its_typing | exact typed_here | exact at_call | |];
        rewrite shape_here.
      + rewrite exception_locals_constructor by assumption. eapply all_fit_substituted; eauto.
        constructor.
      + eauto using is_built_later.
    - apply wait_for_moved. eapply wait_for_later; eassumption.
  Qed.

  Lemma return_safe rest :
    is_built h (builds f) ->
    supplies rest (operands f)
        (map AssignableTo (result_slots classes (return_type (current_method f))) ++ []) ->
    safe (execute (Return (option_map kind_of (return_type (current_method f))))).
  Proof.
    intros done supplied. cbn [execute]. rewrite (proj2 (same_kind_spec _ _) eq_refl).
    replace (is_finished h f) with true; [cbn [negb]; take_next; now apply finish_safe|].
    unfold is_finished. destruct (builds f) as [a|]; [|reflexivity].
    now destruct (done a) as [_ ->].
  Qed.

  Local Ltac lifts :=
    eapply lift_safe;
    [ eassumption
    | intros; first [apply whole_valuesb_spec; eapply silhouette_whole
                    | apply has_kindb_spec; eapply silhouette_holds]; eassumption
    | intros ? ? ? ? ].

  Local Ltac continues allowed :=
    apply continue_safe; [assumption ..|]; eapply arrives; [apply allowed, in_eq | ..];
      cbn [stack locals].

  Theorem execute_safe i after :
    fills P w depth f here -> instruction_at (current_method f) (pc f) = Some (i, next) ->
    rule classes this (current_method f) (pc f) i here after ->
    (forall q, In q (successors i next) -> assignable_at types q after) ->
    safe (execute i).
  Proof.
    intros filled found applies allowed. pose proof (construct_safe) as constructing.
    clear typed_here. destruct applies
      as [| k i ? ? ? held | k i ? ? ? ? held room | i ? ? ? an_int_there | | | | a b | | |];
      pose proof filled as [on_stack in_locals flag]; cbn [stack locals flag_this_uninit] in *.
    - eapply signature_safe; eauto using supplies_intro, awaits_intro.
    - apply (Forall2_get_locals _ i (kind_size k)) in in_locals as fetched. cbn [execute].
      rewrite (proj2 (has_kindb_spec _ _) (silhouette_holds _ _ _ _ _ _ _ fetched held)).
      continues allowed; auto using Forall2_app.
    - cbn [execute]. rewrite (Forall2_length _ _ _ in_locals), (proj2 (Nat.leb_le _ _) room),
        <- (has_kind_size _ _ held).
      lifts. continues allowed; auto using Forall2_set_locals.
    - apply (Forall2_get_locals _ i 1) in in_locals as fetched. rewrite an_int_there in fetched.
      cbn [execute].
      rewrite (proj2 (has_kindb_spec _ _)
          (silhouette_holds _ _ _ _ _ _ _ fetched (has_kind_numeric Int))).
      continues allowed; auto. rewrite <- (overwrite_same _ _ _ an_int_there).
      apply Forall2_set_locals; [apply all_fit_plainly, (numeral_types _ _ Int) | assumption].
    - eapply reference_element_safe;
        [eassumption | eapply (supplies_intro _ _ _ _ _ _ [_; _] [_; _] on_stack) |].
      + repeat constructor.
      + intros. eapply awaits_intro; [apply allowed, in_eq | ..]; assumption.
    - cbn [execute]. lifts. continues allowed; auto.
    - cbn [execute]. do 2 lifts. continues allowed; auto using Forall2_app.
    - change (a :: b :: s) with ([a] ++ [b] ++ s) in on_stack. cbn [execute].
      change 1 with (length [a]) at 1. lifts. change 1 with (length [b]). lifts.
      continues allowed; auto. change (b :: a :: s) with ([b] ++ [a] ++ s). auto using Forall2_app.
    - cbn [execute]. destruct (classes c); [destruct (is_interface classes c)|];
        try apply raising.
      eapply new_safe; [apply allowed, in_eq | exact filled].
    - eapply constructing; eauto using in_eq.
    - eapply return_safe; eauto using supplies_intro.
  Qed.
End Instruction.
