(** Conformance holds at the start, and no step ends it. *)

From Coq Require Import PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Pointwise.
From Classproof Require Import Safety.LinkingProofs Safety.Conformance Safety.HeapProofs.
From Classproof Require Import Safety.ActionProofs Safety.InstructionProofs.

Section Machine.
  Variable P : program.

  Notation classes := (hierarchy_of P).

  Hypothesis well_formed : is_well_formed P = true.
  Hypothesis well_typed_program : is_well_typed_program P.

  Lemma check_types_sound h vs ts : check_types P h vs ts = true -> have_types classes h vs ts.
  Proof.
    revert ts. induction vs as [|v vs IH]; intros [|t ts]; try discriminate; [constructor|].
    intros [?%is_assignable_spec ?%IH]%andb_prop. now constructor.
  Qed.

  Lemma start_conforms s : is_start P s -> conforms P s.
  Proof.
    set (calm h := {| heap_of := h; tracks _ _ _ := False |}).
    intros [c m h passed listed member typed arguments
           | c m h vs listed member starts typed arguments this a].
    - apply (running P (calm h)); [now split | | exact I].
      apply new_frame_correct;
        [now apply well_typed_program | now apply approx_vals_typed | discriminate].
    - set (w := {| heap_of := allocate h (Instance this) (Constructing this);
                   tracks d o b := d = 0 /\ o = UninitializedThis this /\ b = a |}).
      assert (passes : heap_extends 0 (calm h) w) by now apply (allocate_extends 0 (calm h)).
      destruct (allocate_new_object h (Instance this) (Constructing this)) as [there status].
      apply (running P w); [split | | exact I].
      + intros l. apply (have_types_extends _ _ _ _ _ _ passes), typed.
      + intros d o b (_ & -> & ->). split; [exact status|]. exists (Instance this). split; auto.
      + intros ? ? ? ? ? ? (-> & -> & ->) (-> & -> & ->). tauto.
      + apply new_frame_correct; [now apply well_typed_program | | subst this; congruence].
        unfold parameter_slots, receiver_slots. fold this in starts. rewrite starts.
        unfold starts_uninitialized in starts. destruct (is_static _); [discriminate|].
        apply Forall2_app;
          [apply approx_vals_typed, (have_types_extends _ _ _ _ _ _ passes), arguments|].
        constructor; [apply approx_tracked; simpl; auto | constructor].
  Qed.

  Lemma instruction_conforms chosen w f callers :
    heap_conforms P w -> correct_frame P w (length callers) f -> correct_callers P w f callers ->
    conforms P (run_instruction P chosen (heap_of w) f callers).
  Proof.
    intros sound runs waiting. pose proof runs as (types & here & typing & typed & filled).
    destruct (proj2 typing _ _ typed)
      as (i & next & after & found & deep%Nat.leb_le & wide%Nat.leb_le & applies & allowed & _).
    unfold run_instruction.
    rewrite found, (Forall2_length _ _ _ (approx_stack _ _ _ _ _ filled)), deep.
    rewrite (Forall2_length _ _ _ (approx_locals _ _ _ _ _ filled)), wide.
    eapply execute_safe; eassumption.
  Qed.

  Lemma unwind_conforms w a f callers :
    heap_conforms P w -> is_initialized (heap_of w) a -> correct_on_catch P w (length callers) f ->
    correct_callers P w f callers ->
    conforms P (unwind P (heap_of w) a f callers).
  Proof.
    intros sound thrown catching waiting. unfold unwind. destruct (find _ _) as [row|] eqn:found.
    - apply find_some in found as [listed [covering caught]%andb_prop].
      constructor; auto using correct_callers_update. apply catching; auto using heap_extends_refl.
      destruct (object_type_at (heap_of w) a) eqn:there; [|discriminate].
      unfold has_type. rewrite (type_of_addr _ _ _ _ there (proj2 thrown)).
      exact (is_instance_assignable P well_formed _ _ caught).
    - destruct callers as [|[g back] rest]; constructor; try apply sound; try assumption;
        apply waiting.
  Qed.

  Theorem step_conforms s e : conforms P s -> conforms P (next_state P s e).
  Proof.
    intros [w f callers sound runs waiting | | |];
      [| now apply unwind_conforms | now constructor ..].
    assert (undisturbed : forall w', heap_conforms P w' -> (forall d, heap_extends d w w') ->
              conforms P (Running (heap_of w') f callers))
      by (constructor; eauto using correct_frame_extends, correct_callers_extends).
    destruct e as [chosen | new | l vs | a]; cbn [next_state].
    - now apply instruction_conforms.
    - destruct (allocate_conforms P w new sound) as (sound' & passes & _).
      exact (undisturbed _ sound' passes).
    - destruct (check_types _ _ _ _) eqn:typed; [|now constructor].
      destruct (write_conforms P w l vs sound (check_types_sound _ _ _ typed)) as [sound' passes].
      exact (undisturbed _ sound' passes).
    - destruct (check_types _ _ _ _) eqn:typed; constructor; auto using correct_frame_on_catch.
      simpl in typed. unfold is_initialized.
      now destruct (object_type_at (heap_of w) a), (status_of (heap_of w) a).
  Qed.

  Theorem reachable_conforms s : reachable P s -> conforms P s.
  Proof.
    intros (start & events & conforming%start_conforms & ->). revert start conforming.
    induction events; simpl; auto using step_conforms.
  Qed.

  Theorem predicts h f callers : reachable P (Running h f callers) -> is_as_predicted P h f.
  Proof.
    intros conforming%reachable_conforms. inversion conforming as [w ? ? sound runs| | |].
    destruct runs as (types & here & typing & typed & [on_stack in_locals _]).
    split; [apply sound|]. exists types, here. do 2 (split; [assumption|]).
    split; (eapply Forall2_weaken; [|eassumption]); (intros v t [|o a tracked]; [now left|]);
      right; exists a, o; eauto using tracks_typed.
  Qed.

  Theorem type_safe :
    (forall s, is_start P s -> conforms P s) /\
    (forall s e, conforms P s -> conforms P (next_state P s e)) /\
    (forall why, ~ reachable P (Wrong why)).
  Proof.
    repeat split; auto using start_conforms, step_conforms.
    intros why conforming%reachable_conforms. inversion conforming.
  Qed.
End Machine.
