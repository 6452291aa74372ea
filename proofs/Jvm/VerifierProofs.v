(** Each driver accepts only well-typed methods, and each but [ByFrames] has a way to accept every
    one. *)

From Classproof Require Import Dataflow.Kildall Dataflow.KildallProofs.
From Classproof Require Import Dataflow.Constraints Dataflow.ConstraintsProofs.
From Classproof Require Import Dataflow.Frames Dataflow.FramesProofs.
From Classproof Require Import Dataflow.Lightweight Dataflow.LightweightProofs.
From Classproof Require Import Jvm.Flow Jvm.Verifier.

Lemma without_result_spec {E R} (o : outcome E R) :
  without_result o = Accepted tt <-> exists r, o = Accepted r.
Proof. destruct o; simpl; split; eauto; [discriminate | intros [? [=]]]. Qed.

(** Conversion must not try to run the loops. *)
#[global] Opaque kildall solve.

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  Theorem jvm_inference_correct : verify H this m ByInference = Accepted tt <-> well_typed H this m.
  Proof.
    rewrite <- typable_well_typed. simpl. rewrite without_result_spec. apply kildall_correct.
  Qed.

  Theorem jvm_inference_least inferred :
    infer H this m = Accepted inferred ->
    is_method_typing H this m (get inferred) /\
    forall types pc f, is_method_typing H this m types -> get inferred pc = Some f ->
    assignable_at types pc f.
  Proof.
    intros ran. destruct (proj2 (kildall_correct _ _) _ ran) as [typing least].
    split; [exact (proj1 (typings_agree _ _ _ _) typing)|].
    intros types pc f other. exact (least types (proj2 (typings_agree _ _ _ _) other) pc f).
  Qed.

  Theorem jvm_constraints_correct :
    verify H this m ByConstraints = Accepted tt <-> well_typed H this m.
  Proof.
    rewrite <- typable_well_typed. simpl. rewrite without_result_spec.
    apply infer_by_constraints_correct, graph_has_all_edges.
  Qed.

  Theorem verify_sound d : verify H this m d = Accepted tt -> well_typed H this m.
  Proof.
    destruct d; [apply jvm_inference_correct | apply jvm_constraints_correct | |];
      rewrite <- typable_well_typed; [apply frames_sound | apply lightweight_sound].
  Qed.

  Theorem jvm_lightweight_complete :
    well_typed H this m ->
    exists c, certificate_for H this m = Some c /\ verify H this m (ByCertificate c) = Accepted tt.
  Proof.
    intros [inferred ran]%jvm_inference_correct%without_result_spec. unfold certificate_for.
    rewrite ran.
    eexists. split; [reflexivity|]. apply lightweight_complete.
    exact (proj1 (proj2 (kildall_correct _ _) _ ran)).
  Qed.
End Method.
