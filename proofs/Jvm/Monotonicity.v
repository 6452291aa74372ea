(** A rule that applies to a frame applies to every smaller one, and leaves no more than it did
    (Klein and Nipkow, lemma 13). *)

From Classproof Require Import Jvm.Order Jvm.Rules Jvm.Pointwise.

Notation subslots := (Forall2 subslot).

Lemma meets_downward s t d : s <: t -> meets t d -> meets s d.
Proof. intros lower. induction d; simpl; [apply subslot_trans, lower | tauto]. Qed.

Lemma operands_downward ss ts demands :
  subslots ss ts -> Forall2 meets ts demands -> Forall2 meets ss demands.
Proof. apply Forall2_compose, meets_downward. Qed.

Lemma subslots_refl ts : subslots ts ts.
Proof. induction ts; auto. Qed.

(** Below all types but [Top] and those of objects, there is only the type itself. *)
Ltac pin :=
  repeat match goal with
  | lower : _ <: ?t |- _ =>
    lazymatch t with Num _ => idtac | Half => idtac | Null => idtac | Uninit _ => idtac end;
    inversion lower; subst; clear lower
  end.

Lemma holds_downward k ss ts : subslots ss ts -> holds k ts -> holds k ss.
Proof.
  intros lower held. destruct held as [[]| |p|]; cbv [number_slots is_wide] in lower; align; pin;
    try constructor.
  match goal with lower : _ <: Ref p |- _ => inversion lower; constructor end.
Qed.

Lemma whole_downward ss ts : subslots ss ts -> whole ts -> whole ss.
Proof.
  intros lower intact. revert ss lower.
  induction intact; intros; align; econstructor; eauto using holds_downward.
Qed.

Lemma component_monotone s t element :
  s <: t -> component t = Some element ->
  exists lower, component s = Some lower /\ lower <: element.
Proof.
  intros lower. destruct t as [| | | |[|[] p]|]; try discriminate; intros [= <-];
    inversion lower; simpl; eauto.
Qed.

Lemma substitute_monotone o new ss ts :
  subslots ss ts -> subslots (substitute o new ss) (substitute o new ts).
Proof. induction 1 as [|s t ? ? []]; simpl; auto. Qed.

Section Method.
  Variables (H : hierarchy) (this : name) (m : body).

  #[local] Hint Resolve Forall2_app subslots_refl substitute_monotone operands_downward : order.
  #[local] Hint Resolve holds_downward whole_downward related_fetch related_overwrite : order.

  Local Ltac by_rule name :=
    eexists; split; [eapply name | repeat split; simpl]; eauto 6 with order.

  Lemma rule_monotone pc i f g after :
    subframe f g -> rule H this m pc i g after ->
    exists lower, rule H this m pc i f lower /\ subframe lower after.
  Proof.
    destruct f as [s0 l0 u0]. intros (stacks & registers & flags) applies.
    destruct applies as [| | | ? ? ? ? found | ? ? ? ? ? found | | | | | ? ? ? o | ];
      simpl in stacks, registers, flags; align; pin.
    - by_rule by_signature.
    - by_rule load.
    - by_rule store. now rewrite (Forall2_length _ _ _ registers).
    - by_rule increment. apply (related_fetch _ i 1) in registers. rewrite found in registers.
      align. now pin.
    - edestruct component_monotone as (? & ? & ?); [| exact found |]; eauto.
      by_rule load_reference_element.
    - erewrite <- (Forall2_length _ _ upper) by eassumption. by_rule discard.
    - erewrite <- (Forall2_length _ _ upper), <- (Forall2_length _ _ lower) by eassumption.
      by_rule duplicate.
    - by_rule exchange.
    - subst forget. by_rule allocate.
    - subst initialize. by_rule construct. now destruct o.
    - destruct u0; [now discriminate flags|]. by_rule leave.
  Qed.

  (** Of a constructor call, the rule fixes the receiver. *)
  Lemma locals_on_throw_constructor c ps operands o s l u :
    Forall2 meets operands (arguments H ps) ->
    locals_on_throw H (InvokeConstructor c ps) (Frame (operands ++ Uninit o :: s) l u) =
      substitute o Top l.
  Proof. intros met. simpl. now rewrite <- (Forall2_length _ _ _ met), nth_after. Qed.

  Lemma caught_monotone pc h i f g after :
    subframe f g -> rule H this m pc i g after -> subframe (caught H h i f) (caught H h i g).
  Proof.
    destruct f as [s0 l0 u0]. intros (stacks & registers & flags) applies.
    repeat split; [apply subslots_refl | | exact flags].
    destruct i; try exact registers. inversion applies; subst; [discriminate|].
    simpl in stacks. align. pin. unfold caught, locals.
    rewrite !locals_on_throw_constructor; eauto with order.
  Qed.
End Method.
