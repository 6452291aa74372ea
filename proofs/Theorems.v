(** This file states what is proved. The files that it imports define all that the statements speak
    of. Those that it only requires hold the proofs, and need not be read. *)

From Classproof Require Import Jvm.Syntax Jvm.Hierarchy Jvm.Types Jvm.Rules Jvm.Effect Jvm.Verifier.
From Classproof Require Import Extract.ClassFile Extract.Reference.
From Classproof Require Import Safety.Heap Safety.Linking Safety.Execution Safety.Machine.
From Classproof Require Import Safety.Conformance Safety.Initialization Safety.Acceptance.
From Classproof Require Import Dataflow.Semilattice Dataflow.Table Dataflow.Problem.
From Classproof Require Import Dataflow.Kildall Dataflow.Inequalities.
From Classproof Require Import Dataflow.Lightweight Dataflow.Frames.

From Classproof Require Dataflow.KildallProofs Dataflow.InequalitiesProofs.
From Classproof Require Dataflow.LightweightProofs Dataflow.FramesProofs.
From Classproof Require Jvm.VerifierProofs Extract.ReferenceProofs.
From Classproof Require Safety.LinkingProofs Safety.MachineProofs Safety.InitializationProofs.
From Classproof Require Safety.AcceptanceProofs.

(** * Data flow, over any semilattice

    Each algorithm is a total function, so it terminates. Semilattices are built with
    Dataflow/Combinators.v, TopAndBottom.v and Subsets.v. *)

Section Dataflow.
  Context {A : Type} (L : semilattice A).

  (** Kildall's algorithm succeeds exactly when there is a typing, and finds the least one (Klein
      and Nipkow, theorem 1 and lemma 2). *)
  Theorem kildall_correct (P : problem L) :
    ((exists found, kildall L P = Accepted found) <-> typable P) /\
    forall found, kildall L P = Accepted found ->
      is_typing P (get found) /\
      forall types, is_typing P types -> assignment_le L (get found) types.
  Proof. exact (KildallProofs.kildall_correct L P). Qed.

  (** The solver succeeds exactly when there is a solution, and finds the least one (Coglio,
      Goldberg and Qian, 2.1). *)
  Theorem constraints_correct (system : list (inequality L)) :
    ((exists found, solve L system = Accepted found) <->
     exists values, is_solution L system values) /\
    forall found, solve L system = Accepted found ->
      is_solution L system (get found) /\
      forall values, is_solution L system values -> assignment_le L (get found) values.
  Proof. exact (InequalitiesProofs.constraints_correct L system). Qed.

  (** Code that the checker accepts has a typing, whatever the certificate is (Rose, theorem
      6.1.1). *)
  Theorem lightweight_sound (P : problem L) (c : certificate A) :
    check_certificate L P c = Accepted tt -> typable P.
  Proof. exact (LightweightProofs.lightweight_sound L P c). Qed.

  Theorem lightweight_complete (P : problem L) (types : assignment A) :
    is_typing P types -> check_certificate L P (certify L P types) = Accepted tt.
  Proof. exact (LightweightProofs.lightweight_complete L P types). Qed.

  (** Code that passes against declared frames has a typing (Rose, theorem 8.1.3). *)
  Theorem frames_sound (P : problem L) (declared : table A) :
    check_frames L P declared = Accepted tt -> typable P.
  Proof. exact (FramesProofs.frames_sound L P declared). Qed.

  Theorem frames_complete (P : problem L) (declared : table A) :
    is_typing P (get declared) -> (forall p, In p (points P) -> get declared p <> None) ->
    check_frames L P declared = Accepted tt.
  Proof. exact (FramesProofs.frames_complete L P declared). Qed.
End Dataflow.

(** * The JVM's verifier

    For the method [m] of the class [this], among any classes [H], even absent or cyclic ones. *)

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  Theorem jvm_inference_correct : verify H this m ByInference = Accepted tt <-> well_typed H this m.
  Proof. exact (VerifierProofs.jvm_inference_correct H this m). Qed.

  Theorem jvm_inference_least (found : table frame) :
    infer H this m = Accepted found ->
    is_method_typing H this m (get found) /\
    forall types pc f, is_method_typing H this m types -> get found pc = Some f ->
    assignable_at types pc f.
  Proof. exact (VerifierProofs.jvm_inference_least H this m found). Qed.

  Theorem jvm_constraints_correct :
    verify H this m ByConstraints = Accepted tt <-> well_typed H this m.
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

    [verify_class_with] is what classproof-reference runs on the bytes of a class file. *)

Theorem reference_sound (e : engine) (H : hierarchy) (input : bytes) :
  is_confirmed (verify_class_with e H input) = true ->
  exists c, decode_class input = Decoded c /\ well_typed_class H c.
Proof. exact (ReferenceProofs.verify_class_with_sound e H input). Qed.

Theorem reference_complete (H : hierarchy) (input : bytes) (c : class) :
  decode_class input = Decoded c -> well_typed_class H c ->
  is_confirmed (verify_class_with FramesThenInference H input) = true.
Proof. exact (ReferenceProofs.verify_class_complete H input c). Qed.

(** * Accepted code cannot go wrong

    A state is [reachable] if the machine comes to it from a call of any method, whatever is chosen
    on the way. That it never comes to [Wrong] can be understood without Safety/Conformance.v. *)

Section Program.
  Variable P : program.
  Hypothesis well_formed : is_well_formed P = true.

  Notation H := (hierarchy_of P).

  (** On classes, the order of paths, by which the machine checks operands, is subclassing. *)
  Theorem paths_are_subclassing (c d : name) :
    is_interface H d = false -> d <> object ->
    (class_type H c <: class_type H d <-> In d (superclass_chain H c)).
  Proof. exact (LinkingProofs.paths_are_subclassing P well_formed c d). Qed.

  (** A well-typed program starts in a conforming state, stays in one, and never goes wrong (Klein
      and Nipkow, 4.3.4 and theorem 17). *)
  Theorem jvm_type_safe :
    is_well_typed_program P ->
    (forall s, is_start P s -> conforms P s) /\
    (forall s e, conforms P s -> conforms P (next_state P s e)) /\
    (forall why, ~ reachable P (Wrong why)).
  Proof. exact (MachineProofs.type_safe P well_formed). Qed.

  (** In each reachable state of a well-typed program, the heap is typed, and each operand and local
      is what the typing says. *)
  Theorem typings_predict_values :
    is_well_typed_program P ->
    forall h f callers, reachable P (Running h f callers) -> is_as_predicted P h f.
  Proof. exact (MachineProofs.predicts P well_formed). Qed.

  (** An object that [new] makes becomes [Initialized] only by the chain of its constructors, none
      of which returns before that (Klein and Nipkow, theorem 17). Until then it is in no field, and
      no instruction takes it but to move it, to call its next constructor, or for
      [is_putfield_before_super]: any other would be [UninitializedUse]. *)
  Theorem jvm_initialization_safe :
    is_well_typed_program P ->
    forall s, reachable P s ->
      ~ In s [Wrong UninitializedUse; Wrong WrongConstructor; Wrong MissingSuperCall] /\
      returns_only_initialized s /\ stores_only_initialized s /\
      forall e, follows_constructor_chain P s (next_state P s e).
  Proof. exact (InitializationProofs.initialization_safe P well_formed). Qed.

  Theorem accepted_is_safe : is_accepted P -> forall why, ~ reachable P (Wrong why).
  Proof. intros typed%AcceptanceProofs.accepted_well_typed. now apply jvm_type_safe. Qed.
End Program.

(** * The papers' small languages

    Their names would hide the JVM's, so each has a module. *)

From Classproof Require Micro.MicroJava Micro.MicroJvmVerifier Micro.MicroJvmMachine.
From Classproof Require Micro.InitLang.
From Classproof Require Micro.MicroJavaProofs Micro.MicroJvmProofs Micro.InitLangProofs.

Module SmallJava.
  Import Micro.Skeleton Micro.MicroJava.

  (** Evaluating well-typed µJava is safe (Nipkow, von Oheimb and Pusch, 5.8). An outcome that
      [is_safe] is not [Stuck], so a call finds its method, and its state conforms, even with an
      exception. *)
  Theorem microjava_type_safe (P : program java_body) :
    is_well_formed P = true -> every_method P (well_typed_method P) ->
    forall fuel E s, conforms P E s ->
      (forall e t, typed P E e t ->
         is_safe P E s (fun h v => has_type P h v t = true) (evaluate P fuel e s)) /\
      (forall c, well_typed P E c -> is_safe P E s (fun _ _ => True) (execute P fuel c s)).
  Proof. exact (MicroJavaProofs.type_safe P). Qed.
End SmallJava.

Module SmallJvm.
  Import Micro.Skeleton Micro.MicroJvm Micro.MicroJvmVerifier Micro.MicroJvmMachine.

  (** The verifier accepts exactly the well-typed methods (Klein and Nipkow, theorem 10, and its
      converse). *)
  Theorem microjvm_verifier_correct (P : program bytecode) (well_formed : is_well_formed P = true) :
    forall c m, accepts P well_formed c m = true <-> well_typed_method P c m.
  Proof. exact (MicroJvmProofs.verifier_correct P well_formed). Qed.

  (** An accepted program stays in conforming states, and never goes wrong (Nipkow, von Oheimb and
      Pusch, 6.3; Klein and Nipkow, 4.3.4 and 5.4). *)
  Theorem microjvm_type_safe (P : program bytecode) (well_formed : is_well_formed P = true) :
    accepts_program P well_formed = true ->
    (forall s, is_start P s -> conforms P s) /\
    (forall s, conforms P s -> conforms P (next_state P s)) /\
    (forall s steps, is_start P s -> run P steps s <> Wrong).
  Proof. exact (MicroJvmProofs.type_safe P well_formed). Qed.
End SmallJvm.

Module SmallInit.
  Import Micro.InitLang.

  (** A well-typed program never gets stuck (Bertot, 3: soundness and progress). [conforms] includes
      his ConsistentInit. *)
  Theorem initlang_sound (P : initlang_program) (T : typing) :
    well_typed P T ->
    conforms T start /\
    (forall now next, conforms T now -> step P now next -> conforms T next) /\
    (forall now, conforms T now -> halted P now \/ exists next, step P now next) /\
    forall now, steps P start now -> ~ stuck P now.
  Proof. exact (InitLangProofs.initlang_sound P T). Qed.
End SmallInit.

Export SmallJava SmallJvm SmallInit.
