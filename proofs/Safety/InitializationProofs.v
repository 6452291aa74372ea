(** Objects are initialised in order, and before they are let out. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Safety.Initialization Safety.Conformance.
From Classproof Require Import Safety.LinkingProofs Safety.HeapProofs Safety.OperandProofs.
From Classproof Require Import Safety.MachineProofs.

Section Initialization.
  Variable P : program.

  Notation classes := (hierarchy_of P).

  Lemma conforming_heap s : conforms P s -> stores_only_initialized s.
  Proof.
    intros conforming h f callers l a ->. inversion conforming as [w ? ? sound| | |].
    pose proof (slots_init classes (snd l)) as init_types.
    induction (heap_typed _ _ sound l) as [|v t ? ? typed%is_assignable_spec _ IH]; [easy|].
    inversion init_types. intros [-> | ?]; [|auto]. simpl in typed.
    destruct (object_type_at (heap_of w) a), (status_of (heap_of w) a); trivial; now destruct t.
  Qed.

  Lemma conforming_return s : conforms P s -> returns_only_initialized s.
  Proof.
    intros conforming h f callers k next a -> found.
    inversion conforming as [w ? ? _ runs| | |].
    destruct runs as (types & here & typing & typed & [_ _ flag]).
    destruct (proj2 typing _ _ typed) as (i & ? & ? & found' & _ & _ & applies & _).
    replace i with (Return k) in applies by congruence.
    inversion applies; subst; [discriminate | now apply flag].
  Qed.

  Definition keeps_to_chain (h : heap) (a : action) : Prop :=
    match a with
    | Construct a c m _ _ =>
      member_name (declaration m) = constructor /\
      forall s, object_type_at h a = Some s -> next_constructor P s (status_of h a) c
    | _ => True
    end.

  Lemma pop_list_keeps h ts : forall s go_on,
    (forall vs s, keeps_to_chain h (go_on vs s)) -> keeps_to_chain h (pop_list P h ts s go_on).
  Proof.
    induction ts as [|t ts IH]; intros s go_on goes_on; simpl; [apply goes_on|].
    destruct s; simpl; [|destruct (is_assignable _ t)]; simpl; auto.
  Qed.

  Lemma is_next_constructor_spec h f c a s :
    is_next_constructor P h f c a s = true -> next_constructor P s (status_of h a) c.
  Proof.
    unfold is_next_constructor. destruct (status_of h a) as [|d|]; [| |discriminate].
    - destruct s; [intros ->%String.eqb_eq; constructor | discriminate].
    - destruct (constructor_this f); [|discriminate].
      intros [_ [->%String.eqb_eq | above]%orb_prop]%andb_prop; constructor.
      destruct (superclass classes d); [|discriminate]. now apply String.eqb_eq in above as ->.
  Qed.

  (** Goes through every case of an instruction, to see that it gives no [Construct]. *)
  Local Ltac search_actions :=
    repeat first
      [ exact I
      | apply pop_list_keeps; intros
      | lazymatch goal with |- keeps_to_chain _ (match ?test with _ => _ end) =>
        destruct test eqn:? end
      | progress unfold pop_putfield_receiver, pop_element, pop_object, with_static, with_field,
          pop_arguments, dispatch, invoke_nonvirtual, invoke_method, with_member, dereference,
            pop_slots, pop
      | progress cbv zeta ].

  Lemma execute_keeps chosen h f next i : keeps_to_chain h (execute P chosen h f next i).
  Proof.
    destruct i; cbv beta iota zeta delta [execute]; search_actions.
    split; [eapply body_of_spec; eassumption|]. intros s' there.
    apply is_next_constructor_spec with f.
    apply negb_false_iff. congruence.
  Qed.

  Theorem step_follows_constructor_chain s e : follows_constructor_chain P s (next_state P s e).
  Proof.
    intros h h' a found before after there.
    assert (created : forall new status, status_of (allocate h new status) a = status_of h a)
      by (intros; eapply status_of_allocate, there).
    destruct s as [? f callers | ? ? f callers | | |]; try discriminate; injection before as ->.
    3, 4: left; now injection after as <-.
    2: left; simpl in after; unfold unwind in after; destruct (find _ _), callers as [|[]];
      now injection after as <-.
    destruct e; cbn [next_state] in *; try destruct (check_types _ _ _ _);
      try (left; injection after as <-; now auto).
    unfold run_instruction in *. destruct (instruction_at _ _) as [[i next]|]; [|discriminate].
    do 2 (destruct (negb _); [discriminate|]).
    pose proof (execute_keeps chosen h f next i) as keeps.
    destruct (execute _ _ _ _ _ _) as [| | | |built c m passed rest| | | |];
      [| | | | | destruct callers as [|[]] | ..];
      try discriminate; injection after as <-; auto.
    simpl. destruct (Nat.eqb_spec a built) as [->|]; [right | now left]. destruct keeps. eauto 10.
  Qed.

  Theorem initialization_safe :
    is_well_formed P = true -> is_well_typed_program P ->
    forall s, reachable P s ->
      ~ In s [Wrong UninitializedUse; Wrong WrongConstructor; Wrong MissingSuperCall] /\
      returns_only_initialized s /\ stores_only_initialized s /\
      forall e, follows_constructor_chain P s (next_state P s e).
  Proof.
    intros well_formed typed s conforming%(reachable_conforms P well_formed typed).
    repeat split; auto using conforming_heap, conforming_return, step_follows_constructor_chain.
    intros [<- | [<- | [<- | []]]]; inversion conforming.
  Qed.
End Initialization.
