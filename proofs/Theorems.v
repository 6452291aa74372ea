(** What is proved. To know what a statement means, read the files that this one imports first:
    they hold definitions. The proofs are in the others, and need not be read. *)

From Classproof Require Import Jvm.Syntax Jvm.Hierarchy Jvm.Types Jvm.Rules.
From Classproof Require Import Dataflow.Semilattice Dataflow.Problem.
From Classproof Require Import Dataflow.Kildall Dataflow.Inequalities.
From Classproof Require Import Dataflow.Lightweight Dataflow.Frames.
From Classproof Require Import Jvm.Verifier Extract.ClassFile Extract.Reference.

From Classproof Require Dataflow.KildallProofs Dataflow.ConstraintsProofs.
From Classproof Require Dataflow.LightweightProofs Dataflow.FramesProofs.
From Classproof Require Jvm.VerifierProofs Extract.ReferenceProofs.

(** * Data flow, over any semilattice

    Each algorithm is a total function, so it terminates. Semilattices are built with
    Dataflow/Combinators.v, Extremes.v and Subsets.v. *)

Section Dataflow.
  Context {A : Type} (L : semilattice A).

  (** Klein and Nipkow, theorem 1 and lemma 2. *)
  Theorem kildall_correct (P : problem L) :
    ((exists found, kildall L P = Accepted found) <-> typable P) /\
    forall found, kildall L P = Accepted found ->
      is_typing P (get found) /\ forall types, is_typing P types -> below L (get found) types.
  Proof. exact (KildallProofs.kildall_correct L P). Qed.

  (** Coglio, Goldberg and Qian, 2.1. *)
  Theorem constraints_correct (system : list (inequality L)) :
    ((exists found, solve L system = Accepted found) <-> exists values, is_solution L system values) /\
    forall found, solve L system = Accepted found ->
      is_solution L system (get found) /\
      forall values, is_solution L system values -> below L (get found) values.
  Proof. exact (ConstraintsProofs.constraints_correct L system). Qed.

  (** Rose, theorem 6.1.1. Nothing is asked of the certificate. *)
  Theorem lightweight_sound (P : problem L) (c : certificate A) :
    check_certificate L P c = Accepted tt -> typable P.
  Proof. exact (LightweightProofs.lightweight_sound L P c). Qed.

  Theorem lightweight_complete (P : problem L) (types : assignment A) :
    is_typing P types -> check_certificate L P (certify L P types) = Accepted tt.
  Proof. exact (LightweightProofs.lightweight_complete L P types). Qed.

  (** Rose, theorem 8.1.3. *)
  Theorem frames_sound (P : problem L) (declared : table A) :
    check_frames L P declared = Accepted tt -> typable P.
  Proof. exact (FramesProofs.frames_sound L P declared). Qed.
End Dataflow.

(** * The JVM's verifier

    For the method [m] of the class [this], among any classes [H]: they may be absent, or have cycles. *)

Section Method.
  Variables (H : hierarchy) (this : name) (m : body).

  Theorem jvm_inference_correct : verify H this m ByInference = Accepted tt <-> well_typed H this m.
  Proof. exact (VerifierProofs.jvm_inference_correct H this m). Qed.

  Theorem jvm_inference_least (found : table frame) :
    infer H this m = Accepted found ->
    is_method_typing H this m (get found) /\
    forall types pc f, is_method_typing H this m types -> get found pc = Some f -> allows types pc f.
  Proof. exact (VerifierProofs.jvm_inference_least H this m found). Qed.

  Theorem jvm_constraints_correct : verify H this m ByConstraints = Accepted tt <-> well_typed H this m.
  Proof. exact (VerifierProofs.jvm_constraints_correct H this m). Qed.

  Theorem jvm_frames_sound (declared : table frame) :
    verify H this m (ByFrames declared) = Accepted tt -> well_typed H this m.
  Proof. exact (VerifierProofs.verify_sound H this m (ByFrames declared)). Qed.

  Theorem jvm_lightweight_sound (c : certificate frame) :
    verify H this m (ByCertificate c) = Accepted tt -> well_typed H this m.
  Proof. exact (VerifierProofs.verify_sound H this m (ByCertificate c)). Qed.

  Theorem jvm_lightweight_complete :
    well_typed H this m ->
    exists c, certificate_for H this m = Some c /\ verify H this m (ByCertificate c) = Accepted tt.
  Proof. exact (VerifierProofs.jvm_lightweight_complete H this m). Qed.
End Method.

(** * The extracted program

    [judge_with] is what classproof-reference runs on the bytes of a class file. *)

Theorem reference_sound (e : engine) (H : hierarchy) (input : bytes) :
  is_confirmed (judge_with e H input) = true ->
  exists c, decode_class input = Decoded c /\ well_typed_class H c.
Proof. exact (ReferenceProofs.judge_with_sound e H input). Qed.

Theorem reference_complete (H : hierarchy) (input : bytes) (c : class) :
  decode_class input = Decoded c -> well_typed_class H c ->
  is_confirmed (judge_with FramesThenInference H input) = true.
Proof. exact (ReferenceProofs.judge_complete H input c). Qed.
