(** Objects are initialised in order, and before they are let out. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Safety.Initialization Safety.Conformance.
From Classproof Require Import Safety.LinkingProofs Safety.WorldProofs Safety.OperandProofs.
From Classproof Require Import Safety.MachineProofs.

Section Initialization.
  Variable P : program.

  Notation classes := (hierarchy_of P).

  Lemma conforming_heap s : conforms P s -> stores_only_initialized s.
  Proof.
    intros conforming h f callers l a ->. inversion conforming as [w ? ? sound| | |].
    pose proof (slots_ordinary classes (snd l)) as ordinary.
    induction (heap_typed _ _ sound l) as [|v t ? ? typed%is_assignable_spec _ IH]; [easy|].
    inversion ordinary. intros [-> | ?]; [|auto]. simpl in typed.
    destruct (shape_at (heap_of w) a), (stage_of (heap_of w) a); trivial; now destruct t.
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
      forall s, shape_at h a = Some s -> next_in_chain P s (stage_of h a) c
    | _ => True
    end.

  Lemma take_keeps h ts : forall s go_on,
    (forall vs s, keeps_to_chain h (go_on vs s)) -> keeps_to_chain h (take P h ts s go_on).
  Proof.
    induction ts as [|t ts IH]; intros s go_on goes_on; simpl; [apply goes_on|].
    destruct s; simpl; [|destruct (is_assignable _ t)]; simpl; auto.
  Qed.

  Lemma continues_chain_spec h f c a s :
    continues_chain P h f c a s = true -> next_in_chain P s (stage_of h a) c.
  Proof.
    unfold continues_chain. destruct (stage_of h a) as [|d|]; [| |discriminate].
    - destruct s; [intros ->%String.eqb_eq; constructor | discriminate].
    - destruct (builds f); [|discriminate].
      intros [_ [->%String.eqb_eq | above]%orb_prop]%andb_prop; constructor.
      destruct (superclass classes d); [|discriminate]. now apply String.eqb_eq in above as ->.
  Qed.

  (** Goes down every way that an instruction has, to see that it gives no [Construct]. *)
  Local Ltac search_actions :=
    repeat first
      [ exact I
      | apply take_keeps; intros
      | lazymatch goal with |- keeps_to_chain _ (match ?test with _ => _ end) =>
        destruct test eqn:? end
      | progress unfold pop_written, pop_element, pop_object, with_static, with_field,
          take_arguments, dispatch, call_directly, enter, with_member, follow, lift, pop
      | progress cbv zeta ].

  Lemma execute_keeps chosen h f next i : keeps_to_chain h (execute P chosen h f next i).
  Proof.
    destruct i; cbv beta iota zeta delta [execute]; search_actions.
    split; [eapply body_of_spec; eassumption|]. intros s' there. apply continues_chain_spec with f.
    apply negb_false_iff. congruence.
  Qed.

  Theorem step_follows_chains s e : follows_chains P s (next_state P s e).
  Proof.
    intros h h' a found before after there.
    assert (created : forall new stage, stage_of (extend h new stage) a = stage_of h a)
      by (intros; eapply stage_of_extend, there).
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
      forall e, follows_chains P s (next_state P s e).
  Proof.
    intros well_formed typed s conforming%(reachable_conforms P well_formed typed).
    repeat split; auto using conforming_heap, conforming_return, step_follows_chains.
    intros [<- | [<- | [<- | []]]]; inversion conforming.
  Qed.
End Initialization.
