(** [effect] computes exactly [rule]. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Effect.

Lemma satisfies_spec t d : satisfies t d = true <-> meets t d.
Proof. induction d; simpl; [apply is_subslot_spec | rewrite orb_true_iff; tauto]. Qed.

Lemma pop_operands_sound demands s rest :
  pop_operands demands s = Some rest ->
  exists operands, s = operands ++ rest /\ Forall2 meets operands demands.
Proof.
  revert s. induction demands as [|d demands IH]; intros s; simpl.
  - intros [= <-]. now exists [].
  - destruct s as [|t s]; [discriminate|]. destruct (satisfies t d) eqn:met; [|discriminate].
    apply satisfies_spec in met. intros (operands & -> & ?)%IH. exists (t :: operands). auto.
Qed.

Lemma pop_operands_complete operands demands rest :
  Forall2 meets operands demands -> pop_operands demands (operands ++ rest) = Some rest.
Proof. induction 1 as [|? ? ? ? met%satisfies_spec]; simpl; now rewrite ?met. Qed.

Lemma split_at_sound {A} n (s upper rest : list A) :
  split_at n s = Some (upper, rest) -> s = upper ++ rest /\ n = length upper.
Proof.
  revert s upper. induction n as [|n IH]; intros s upper; simpl; [now intros [= <- <-]|].
  destruct s as [|x s]; [discriminate|]. destruct (split_at n s) as [[]|] eqn:tail; [|discriminate].
  intros [= <- ->]. now apply IH in tail as [-> ->].
Qed.

Lemma split_at_complete {A} (upper rest : list A) :
  split_at (length upper) (upper ++ rest) = Some (upper, rest).
Proof. induction upper as [|x upper IH]; simpl; now rewrite ?IH. Qed.

Lemma same_kind_spec a b : same_kind a b = true <-> a = b.
Proof. destruct a as [a|], b as [b|]; simpl; try destruct (kind_eq_dec a b); split; congruence. Qed.

Lemma is_held_spec k value : is_held k value = true <-> holds k value.
Proof.
  unfold is_held. rewrite same_kind_spec. split.
  - destruct value as [|[|[]| | | |] [|[|[]| | | |] []]]; try discriminate; intros [= <-];
      constructor.
  - now intros [[]| | |].
Qed.

Lemma holds_width k value : holds k value -> length value = width k.
Proof. now intros [[]| | |]. Qed.

Lemma is_whole_spec s : is_whole s = true <-> whole s.
Proof.
  split; [|induction 1 as [|k value rest [[]| | |]]; auto].
  revert s. fix IH 1. intros [|[|n| | |p|o] rest]; simpl; try discriminate.
  - constructor.
  - intros [narrow ?%IH]%andb_prop. apply (whole_value (Numeric n) [_]); auto.
    destruct n; try discriminate; constructor.
  - destruct rest as [|[|n| | | |] rest]; try discriminate.
    intros [wide ?%IH]%andb_prop. apply (whole_value (Numeric n) [_; _]); auto.
    destruct n; try discriminate; constructor.
  - intros ?%IH. now apply (whole_value _ _ _ holds_null).
  - intros ?%IH. now apply (whole_value _ _ _ (holds_object p)).
  - intros ?%IH. now apply (whole_value _ _ _ (holds_uninitialized o)).
Qed.

Lemma split_whole_sound n s upper rest :
  split_whole n s = Some (upper, rest) -> s = upper ++ rest /\ n = length upper /\ whole upper.
Proof.
  unfold split_whole. destruct (split_at n s) as [[found ?]|] eqn:parts; [|discriminate].
  destruct (is_whole found) eqn:intact; [|discriminate]. intros [= -> ->].
  apply split_at_sound in parts. apply is_whole_spec in intact. tauto.
Qed.

Lemma split_whole_complete upper rest :
  whole upper -> split_whole (length upper) (upper ++ rest) = Some (upper, rest).
Proof. intros intact%is_whole_spec. unfold split_whole. now rewrite split_at_complete, intact. Qed.

Section Method.
  Variables (H : hierarchy) (this : name) (m : body).

  Lemma can_construct_spec o c ps :
    can_construct H this o c ps = true <-> may_construct H this o c ps.
  Proof.
    destruct o as [pc d|d]; cbn [can_construct may_construct].
    - now rewrite andb_true_iff, String.eqb_eq, satisfies_spec.
    - destruct (superclass H d); rewrite orb_true_iff, !String.eqb_eq; intuition congruence.
  Qed.

  (** Follows a computation that has succeeded, and notes what each of its tests says. *)
  Local Ltac replay :=
    repeat match goal with
    | ran : Some _ = Some _ |- _ => injection ran as ran; subst
    | ran : match ?test with _ => _ end = Some _ |- _ =>
      destruct test eqn:?; try discriminate; subst
    | test : _ && _ = true |- _ => apply andb_prop in test as [? ?]
    | test : negb _ = true |- _ => apply negb_true_iff in test; subst
    | test : Nat.leb _ _ = true |- _ => apply Nat.leb_le in test
    | test : is_held _ _ = true |- _ => apply is_held_spec in test
    | test : is_whole _ = true |- _ => apply is_whole_spec in test
    | test : same_kind _ _ = true |- _ => apply same_kind_spec in test; subst
    | test : can_construct _ _ _ _ _ = true |- _ => apply can_construct_spec in test
    | test : split_at _ _ = Some _ |- _ => apply split_at_sound in test as [-> ?]
    | test : split_whole _ _ = Some _ |- _ => apply split_whole_sound in test as (-> & -> & ?)
    | test : pop_operands _ _ = Some _ |- _ => apply pop_operands_sound in test as (? & -> & ?)
    end.

  Lemma effect_sound pc i f after :
    effect H this m pc i f = Some after -> rule H this m pc i f after.
  Proof.
    destruct f as [s l u]. intros ran.
    destruct i; cbv beta iota zeta delta [effect] in ran; replay; try (econstructor; eassumption).
    apply increment. match goal with held : holds _ _ |- _ => now inversion held end.
  Qed.

  Lemma effect_complete pc i f after :
    rule H this m pc i f after -> effect H this m pc i f = Some after.
  Proof.
    destruct 1 as [i ? ? ? ? ? ? listed met | ? ? ? ? ? held | ? ? ? ? ? ? held room | ? ? ? ? found
                  | ? ? ? ? ? found | | | ? ? ? ? ? upper%is_whole_spec lower%is_whole_spec |
                  | ? ? ? ? ? ? ? met may%can_construct_spec | ? ? ? met];
      cbv beta iota delta [effect].
    - destruct i as [| | | | | | |[]| | | | | | | | | | | | | | | | | | | | | | | | | | |];
        try discriminate listed; now rewrite listed, pop_operands_complete.
    - cbv zeta. now apply is_held_spec in held as ->.
    - apply Nat.leb_le in room as ->. rewrite <- (holds_width _ _ held), split_at_complete.
      now apply is_held_spec in held as ->.
    - now rewrite found.
    - now rewrite found.
    - now rewrite split_whole_complete.
    - now rewrite !split_whole_complete.
    - now rewrite upper, lower.
    - reflexivity.
    - now rewrite pop_operands_complete, may.
    - now rewrite (proj2 (same_kind_spec _ _) eq_refl), pop_operands_complete.
  Qed.
End Method.
