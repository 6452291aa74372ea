(** A rule that applies to a frame applies to every smaller one, and leaves no more than it did
    (Klein and Nipkow, lemma 13). *)

From Classproof Require Import Jvm.Order Jvm.Rules Jvm.Pointwise.

Notation all_assignable := (Forall2 assignable).

Lemma matches_downward s t d : s <: t -> matches t d -> matches s d.
Proof. intros lower. induction d; simpl; [apply assignable_trans, lower | tauto]. Qed.

Lemma operands_downward ss ts expected :
  all_assignable ss ts -> Forall2 matches ts expected -> Forall2 matches ss expected.
Proof. apply Forall2_compose, matches_downward. Qed.

Lemma all_assignable_refl ts : all_assignable ts ts.
Proof. induction ts; auto. Qed.

(** Uses the fact that only [t] is assignable to [t], unless it is [Top] or a [Ref]. *)
Ltac invert_assignable :=
  repeat match goal with
  | lower : _ <: ?t |- _ =>
    lazymatch t with Num _ => idtac | SecondSlot => idtac | Null => idtac | Uninit _ => idtac end;
    inversion lower; subst; clear lower
  end.

Lemma has_kind_downward k ss ts : all_assignable ss ts -> has_kind k ts -> has_kind k ss.
Proof.
  intros lower held. destruct held as [[]| |p|]; cbv [numeric_slots is_category2] in lower;
    invert_Forall2; invert_assignable;
    try constructor.
  match goal with lower : _ <: Ref p |- _ => inversion lower; constructor end.
Qed.

Lemma whole_values_downward ss ts : all_assignable ss ts -> whole_values ts -> whole_values ss.
Proof.
  intros lower intact. revert ss lower.
  induction intact; intros; invert_Forall2; econstructor; eauto using has_kind_downward.
Qed.

Lemma component_type_monotone s t element :
  s <: t -> component_type t = Some element ->
  exists lower, component_type s = Some lower /\ lower <: element.
Proof.
  intros lower. destruct t as [| | | |[|[] p]|]; try discriminate; intros [= <-];
    inversion lower; simpl; eauto.
Qed.

Lemma substitute_monotone o new ss ts :
  all_assignable ss ts -> all_assignable (substitute o new ss) (substitute o new ts).
Proof. induction 1 as [|s t ? ? []]; simpl; auto. Qed.

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  #[local] Hint Resolve Forall2_app all_assignable_refl substitute_monotone operands_downward :
    order.
  #[local] Hint Resolve has_kind_downward whole_values_downward Forall2_get_locals
    Forall2_set_locals : order.

  Local Ltac by_rule name :=
    eexists; split; [eapply name | repeat split; simpl]; eauto 6 with order.

  Lemma rule_monotone pc i f g after :
    frame_assignable f g -> rule H this m pc i g after ->
    exists lower, rule H this m pc i f lower /\ frame_assignable lower after.
  Proof.
    destruct f as [s0 l0 u0]. intros (stacks & registers & flags) applies.
    destruct applies as [| | | ? ? ? ? found | ? ? ? ? ? found | | | | | ? ? ? o | ];
      simpl in stacks, registers, flags; invert_Forall2; invert_assignable.
    - by_rule rule_transition.
    - by_rule rule_load.
    - by_rule rule_store. now rewrite (Forall2_length _ _ _ registers).
    - by_rule rule_iinc. apply (Forall2_get_locals _ i 1) in registers. rewrite found in registers.
      invert_Forall2. now invert_assignable.
    - edestruct component_type_monotone as (? & ? & ?); [| exact found |]; eauto.
      by_rule rule_aaload.
    - erewrite <- (Forall2_length _ _ upper) by eassumption. by_rule rule_pop.
    - erewrite <- (Forall2_length _ _ upper), <- (Forall2_length _ _ lower) by eassumption.
      by_rule rule_dup.
    - by_rule rule_swap.
    - subst forget. by_rule rule_new.
    - subst initialize. by_rule rule_init. now destruct o.
    - destruct u0; [now discriminate flags|]. by_rule rule_return.
  Qed.

  (** If a constructor call throws, the locals that hold its receiver become [Top]. *)
  Lemma exception_locals_constructor c ps operands o s l u :
    Forall2 matches operands (expect_arguments H ps) ->
    exception_locals H (InvokeConstructor c ps) (Frame (operands ++ Uninit o :: s) l u) =
      substitute o Top l.
  Proof. intros met. simpl. now rewrite <- (Forall2_length _ _ _ met), nth_after. Qed.

  Lemma exception_frame_monotone pc h i f g after :
    frame_assignable f g -> rule H this m pc i g after ->
    frame_assignable (exception_frame H h i f) (exception_frame H h i g).
  Proof.
    destruct f as [s0 l0 u0]. intros (stacks & registers & flags) applies.
    repeat split; [apply all_assignable_refl | | exact flags].
    destruct i; try exact registers. inversion applies; subst; [discriminate|].
    simpl in stacks. invert_Forall2. invert_assignable. unfold exception_frame, locals.
    rewrite !exception_locals_constructor; eauto with order.
  Qed.
End Method.
