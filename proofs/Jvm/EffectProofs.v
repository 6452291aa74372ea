(** [effect] computes exactly [rule]. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Effect.

Lemma matchesb_spec t d : matchesb t d = true <-> matches t d.
Proof. induction d; simpl; [apply is_assignable_spec | rewrite orb_true_iff; tauto]. Qed.

Lemma pop_operands_sound expected s rest :
  pop_operands expected s = Some rest ->
  exists operands, s = operands ++ rest /\ Forall2 matches operands expected.
Proof.
  revert s. induction expected as [|d expected IH]; intros s; simpl.
  - intros [= <-]. now exists [].
  - destruct s as [|t s]; [discriminate|]. destruct (matchesb t d) eqn:met; [|discriminate].
    apply matchesb_spec in met. intros (operands & -> & ?)%IH. exists (t :: operands). auto.
Qed.

Lemma pop_operands_complete operands expected rest :
  Forall2 matches operands expected -> pop_operands expected (operands ++ rest) = Some rest.
Proof. induction 1 as [|? ? ? ? met%matchesb_spec]; simpl; now rewrite ?met. Qed.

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

Lemma has_kindb_spec k value : has_kindb k value = true <-> has_kind k value.
Proof.
  unfold has_kindb. rewrite same_kind_spec. split.
  - destruct value as [|[|[]| | | |] [|[|[]| | | |] []]]; try discriminate; intros [= <-];
      constructor.
  - now intros [[]| | |].
Qed.

Lemma has_kind_size k value : has_kind k value -> length value = kind_size k.
Proof. now intros [[]| | |]. Qed.

Lemma whole_valuesb_spec s : whole_valuesb s = true <-> whole_values s.
Proof.
  split; [|induction 1 as [|k value rest [[]| | |]]; auto].
  revert s. fix IH 1. intros [|[|n| | |p|o] rest]; simpl; try discriminate.
  - constructor.
  - intros [narrow ?%IH]%andb_prop. apply (whole_value (Numeric n) [_]); auto.
    destruct n; try discriminate; constructor.
  - destruct rest as [|[|n| | | |] rest]; try discriminate.
    intros [wide ?%IH]%andb_prop. apply (whole_value (Numeric n) [_; _]); auto.
    destruct n; try discriminate; constructor.
  - intros ?%IH. now apply (whole_value _ _ _ has_kind_null).
  - intros ?%IH. now apply (whole_value _ _ _ (has_kind_object p)).
  - intros ?%IH. now apply (whole_value _ _ _ (has_kind_uninitialized o)).
Qed.

Lemma split_values_sound n s upper rest :
  split_values n s = Some (upper, rest) ->
  s = upper ++ rest /\ n = length upper /\ whole_values upper.
Proof.
  unfold split_values. destruct (split_at n s) as [[found ?]|] eqn:parts; [|discriminate].
  destruct (whole_valuesb found) eqn:intact; [|discriminate]. intros [= -> ->].
  apply split_at_sound in parts. apply whole_valuesb_spec in intact. tauto.
Qed.

Lemma split_values_complete upper rest :
  whole_values upper -> split_values (length upper) (upper ++ rest) = Some (upper, rest).
Proof.
  intros intact%whole_valuesb_spec. unfold split_values. now rewrite split_at_complete, intact.
Qed.

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  Lemma may_call_initb_spec o c ps :
    may_call_initb H this o c ps = true <-> may_call_init H this o c ps.
  Proof.
    destruct o as [pc d|d]; cbn [may_call_initb may_call_init].
    - now rewrite andb_true_iff, String.eqb_eq, matchesb_spec.
    - destruct (superclass H d); rewrite orb_true_iff, !String.eqb_eq; intuition congruence.
  Qed.

  (** Takes apart the hypothesis that [effect] has succeeded, and notes what each of its tests
      says. *)
  Local Ltac invert_effect :=
    repeat match goal with
    | ran : Some _ = Some _ |- _ => injection ran as ran; subst
    | ran : match ?test with _ => _ end = Some _ |- _ =>
      destruct test eqn:?; try discriminate; subst
    | test : _ && _ = true |- _ => apply andb_prop in test as [? ?]
    | test : negb _ = true |- _ => apply negb_true_iff in test; subst
    | test : Nat.leb _ _ = true |- _ => apply Nat.leb_le in test
    | test : has_kindb _ _ = true |- _ => apply has_kindb_spec in test
    | test : whole_valuesb _ = true |- _ => apply whole_valuesb_spec in test
    | test : same_kind _ _ = true |- _ => apply same_kind_spec in test; subst
    | test : may_call_initb _ _ _ _ _ = true |- _ => apply may_call_initb_spec in test
    | test : split_at _ _ = Some _ |- _ => apply split_at_sound in test as [-> ?]
    | test : split_values _ _ = Some _ |- _ => apply split_values_sound in test as (-> & -> & ?)
    | test : pop_operands _ _ = Some _ |- _ => apply pop_operands_sound in test as (? & -> & ?)
    end.

  Lemma effect_sound pc i f after :
    effect H this m pc i f = Some after -> rule H this m pc i f after.
  Proof.
    destruct f as [s l u]. intros ran.
    destruct i; cbv beta iota zeta delta [effect] in ran; invert_effect;
      try (econstructor; eassumption).
    apply rule_iinc. match goal with held : has_kind _ _ |- _ => now inversion held end.
  Qed.

  Lemma effect_complete pc i f after :
    rule H this m pc i f after -> effect H this m pc i f = Some after.
  Proof.
    destruct 1 as [i ? ? ? ? ? ? listed met | ? ? ? ? ? held | ? ? ? ? ? ? held room | ? ? ? ? found
                  | ? ? ? ? ? found | |
                     | ? ? ? ? ? upper%whole_valuesb_spec lower%whole_valuesb_spec |
                  | ? ? ? ? ? ? ? met may%may_call_initb_spec | ? ? ? met];
      cbv beta iota delta [effect].
    - destruct i as [| | | | | | |[]| | | | | | | | | | | | | | | | | | | | | | | | | | |];
        try discriminate listed; now rewrite listed, pop_operands_complete.
    - cbv zeta. now apply has_kindb_spec in held as ->.
    - apply Nat.leb_le in room as ->. rewrite <- (has_kind_size _ _ held), split_at_complete.
      now apply has_kindb_spec in held as ->.
    - now rewrite found.
    - now rewrite found.
    - now rewrite split_values_complete.
    - now rewrite !split_values_complete.
    - now rewrite upper, lower.
    - reflexivity.
    - now rewrite pop_operands_complete, may.
    - now rewrite (proj2 (same_kind_spec _ _) eq_refl), pop_operands_complete.
  Qed.
End Method.
