(** The verifier accepts exactly the well-typed programs. *)

From Classproof Require Import Jvm.Verifier Jvm.VerifierProofs Extract.ReferenceProofs.
From Classproof Require Import Safety.Acceptance.

Theorem accepted_well_typed P : is_accepted P <-> is_well_typed_program P.
Proof.
  split.
  - intros accepted c [each | e input decodes confirmed]%accepted.
    + intros m [d passes]%each. exact (verify_sound _ _ _ _ passes).
    + apply verify_class_with_sound in confirmed as (same & decodes' & typed).
      now replace c with same by congruence.
  - intros typed c methods%typed. apply method_by_method. intros m ?%methods. exists ByInference.
    now apply jvm_inference_correct.
Qed.
