(** Verification types and frames are semilattices, whatever the hierarchy (Klein and Nipkow,
    4.3.1). *)

From Coq Require Import Lia Wf_nat.
From Classproof Require Export Jvm.Types.
From Classproof Require Import Dataflow.Semilattice Dataflow.Combinators.

Fixpoint common_prefix (p q : path) : path :=
  match p, q with
  | a :: p, b :: q => if path_step_eq_dec a b then a :: common_prefix p q else []
  | _, _ => []
  end.

Definition join_types (s t : verification_type) : verification_type :=
  if is_assignable s t then t else if is_assignable t s then s else
  match s, t with Ref p, Ref q => Ref (common_prefix p q) | _, _ => Top end.

#[export] Hint Constructors assignable : core.

Lemma is_prefix_spec p q : is_prefix p q = true <-> exists rest, q = p ++ rest.
Proof.
  revert q. induction p as [|a p IH]; intros q; simpl; [split; eauto|].
  destruct q as [|b q]; [|destruct (path_step_eq_dec a b) as [<-|]; [rewrite IH|]].
  all: split; try discriminate; intros [rest same]; try congruence; exists rest; congruence.
Qed.

Lemma assignable_paths p q : Ref p <: Ref q <-> exists rest, p = q ++ rest.
Proof.
  split; [|now intros [rest ->]].
  inversion 1; eauto. exists []. now rewrite app_nil_r.
Qed.

Lemma assignable_to_object p : Ref p <: Ref [].
Proof. apply (assignable_path []). Qed.

Lemma is_assignable_spec s t : is_assignable s t = true <-> s <: t.
Proof.
  destruct s as [|m| | |p|o], t as [|n| | |q|o']; simpl;
    try (now rewrite is_prefix_spec, assignable_paths);
    try destruct (numeric_type_eq_dec m n) as [<-|];
    try destruct (uninit_type_eq_dec o o') as [<-|];
    split; auto; try discriminate; inversion 1; congruence.
Qed.

Lemma assignable_trans s t u : s <: t -> t <: u -> s <: u.
Proof.
  intros lower upper. destruct upper; auto; inversion lower; subst; auto.
  now rewrite <- app_assoc.
Qed.

Lemma assignable_antisym s t : s <: t -> t <: s -> s = t.
Proof.
  intros [u|u|p|p q] back; auto; try now inversion back.
  apply assignable_paths in back as [rest same].
  rewrite <- app_assoc, <- (app_nil_r p) in same at 1. apply app_inv_head in same.
  destruct q; [now rewrite app_nil_r | discriminate].
Qed.

Lemma common_prefix_is_prefix p q :
  exists p' q', p = common_prefix p q ++ p' /\ q = common_prefix p q ++ q'.
Proof.
  revert q. induction p as [|a p IH]; intros [|b q]; simpl; eauto.
  destruct (path_step_eq_dec a b) as [<-|]; simpl; eauto.
  destruct (IH q) as (p' & q' & ? & ?). exists p', q'. split; congruence.
Qed.

Lemma common_prefix_shared shared p q :
  common_prefix (shared ++ p) (shared ++ q) = shared ++ common_prefix p q.
Proof. induction shared as [|a]; simpl; auto. destruct (path_step_eq_dec a a); congruence. Qed.

Lemma join_types_upper s t : s <: join_types s t /\ t <: join_types s t.
Proof.
  unfold join_types.
  destruct (is_assignable s t) eqn:up; [apply is_assignable_spec in up; auto|].
  destruct (is_assignable t s) eqn:down; [apply is_assignable_spec in down; auto|].
  destruct s as [| | | |p|], t as [| | | |q|]; auto.
  rewrite !assignable_paths. destruct (common_prefix_is_prefix p q) as (? & ? & ? & ?). eauto.
Qed.

Lemma join_types_least s t u : s <: u -> t <: u -> join_types s t <: u.
Proof.
  intros left right. unfold join_types.
  destruct (is_assignable s t) eqn:up; auto. destruct (is_assignable t s) eqn:down; auto.
  destruct u as [| | | |r|]; auto.
  1-3, 5: inversion left; subst; apply is_assignable_spec in right; congruence.
  destruct s as [| | | |p|], t as [| | | |q|]; try discriminate;
    try (now inversion left); try now inversion right.
  apply assignable_paths in left as [? ->], right as [? ->]. now rewrite common_prefix_shared.
Qed.

Lemma assignable_acc : well_founded (fun t s => s <: t /\ s <> t).
Proof.
  set (above := fun t s => s <: t /\ s <> t).
  assert (top : Acc above Top) by (constructor; intros t [up differ]; inversion up; congruence).
  assert (paths : forall p, Acc above (Ref p)).
  { intros p. induction p as [p IH] using (induction_ltof1 _ (@length path_step)).
    constructor. intros t [up differ]. inversion up as [| | |shorter rest]; subst;
      [congruence | exact top |].
    apply IH. unfold ltof. rewrite app_length.
    destruct rest; [now rewrite app_nil_r in differ | simpl; lia]. }
  intros s. constructor. intros t [[] differ]; [congruence | auto ..].
Qed.

Definition type_lattice : semilattice verification_type.
Proof.
  refine {| le := assignable; leb := is_assignable; join s t := Some (join_types s t);
            leb_le := is_assignable_spec; le_refl := assignable_refl; le_trans := assignable_trans;
            le_antisym := assignable_antisym; ascending_chain_condition := assignable_acc |}.
  - abstract (intros s t u [= <-]; apply join_types_upper).
  - abstract (eauto using join_types_least).
Defined.

(** Frames are a semilattice under [frame_assignable]. Stacks of different depths have no join. *)
Definition frame_lattice : semilattice frame.
Proof.
  refine (by_isomorphism (product (lists type_lattice) (product (lists type_lattice) booleans))
            (fun f => (stack f, (locals f, flag_this_uninit f)))
            (fun '(s, (l, u)) => Frame s l u) _ _).
  - abstract (now intros []).
  - abstract (now intros [? []]).
Defined.
