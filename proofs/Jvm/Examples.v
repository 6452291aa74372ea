(** The judgement can be met, and can be missed: Klein and Nipkow's figures 1 and 6, the rules that
    their machine lacks, and near misses of each. All of it is decided by running the verifier. *)

From Classproof Require Import Jvm.Samples Jvm.VerifierProofs Jvm.Verifier.
From Classproof Require Import Dataflow.Lightweight.

Local Open Scope string_scope.
Local Open Scope list_scope.

Definition H : hierarchy := hierarchy_of [
  make_class object None []
    [method (protected "clone" (descriptor_of [] (Some (ClassType object)))) 0 1 [] []];
  make_class throwable (Some object) [] [];
  make_class "p/A" (Some object) [public "F" (ClassType "p/A"); protected "P" int] [];
  make_class "q/B" (Some "p/A") [public "G" int] []].

Definition A := class_type H "p/A".
Definition B := class_type H "q/B".

Definition inferred (m : method_body) (pcs : list offset) : option (list (option frame)) :=
  match infer H "q/B" m with Accepted types => Some (map (get types) pcs) | Refused _ => None end.

Definition passes (m : method_body) (d : driver) : bool :=
  if verify H "q/B" m d then true else false.

Definition is_well_typed := well_typed H "q/B".

Lemma passes_spec m : passes m ByInference = true <-> is_well_typed m.
Proof.
  unfold passes, is_well_typed. rewrite <- jvm_inference_correct.
  destruct (verify _ _ _ _) as [[]|]; split; congruence.
Qed.

Ltac accept := apply passes_spec; vm_compute; reflexivity.
Ltac refuse := rewrite <- passes_spec; vm_compute; discriminate.

(** * Figure 1 *)

Definition loop (is : list instruction) :=
  method (static "m" (descriptor_of [ClassType "q/B"; int] None)) 1 2 is [].
Definition get_f := GetField (ref_to "p/A" "F" (ClassType "p/A")).
Definition figure_1 :=
  loop [Load Reference 0; Store Reference 1; Load Reference 0; get_f; Goto 1%N].

Example figure_1_typing :
  inferred figure_1 [0; 1; 2; 3; 4]%N = Some [
    Some (Frame [] [B; Num Int] false);
    Some (Frame [A] [B; Top] false);
    Some (Frame [] [B; A] false);
    Some (Frame [B] [B; A] false);
    Some (Frame [A] [B; A] false)].
Proof. vm_compute. reflexivity. Qed.

Example figure_1_is_well_typed : is_well_typed figure_1.
Proof. accept. Qed.

Example figure_1_by_constraints : passes figure_1 ByConstraints = true.
Proof. vm_compute. reflexivity. Qed.

Definition at_loop (f : frame) : table frame := set empty 1%N f.

Example figure_1_by_frames :
  map (passes figure_1)
    [ByFrames (at_loop (Frame [A] [B; Top] false));
     ByFrames (at_loop (Frame [B] [B; Top] false));
     ByFrames empty] = [true; false; false].
Proof. vm_compute. reflexivity. Qed.

Example figure_1_certificate :
  certificate_for H "q/B" figure_1 =
  Some {| labels := set empty 1%N tt; frames := at_loop (Frame [A] [B; Top] false) |}.
Proof. vm_compute. reflexivity. Qed.

Example figure_1_needs_its_certificate :
  passes figure_1 (ByCertificate {| labels := set empty 1%N tt; frames := empty |}) = false.
Proof. vm_compute. reflexivity. Qed.

(** Local 1 is an int on one path to the loop, and an object on the other. *)
Example unusable_local : ~ is_well_typed
  (loop [Load Reference 0; Pop 1;
         Load (Numeric Int) 1; Pop 1; Load Reference 0; Store Reference 1; Goto 2%N]).
Proof. refuse. Qed.

(** The second time round the loop, the receiver is only an A, which lacks B's field. *)
Example field_of_subclass : ~ is_well_typed
  (loop [Load Reference 0; GetField (ref_to "q/B" "G" (ClassType "p/A")); Goto 1%N]).
Proof. refuse. Qed.

Example growing_stack : ~ is_well_typed (loop [Load Reference 0; Goto 0%N]).
Proof. refuse. Qed.

Example falling_off_the_end : ~ is_well_typed (loop [Load Reference 0; Store Reference 1]).
Proof. refuse. Qed.

(** * Figure 6 *)

Definition from_5 (is : list instruction) :=
  method (static "m" (descriptor_of [ClassType "q/B"] (Some (ClassType "p/A")))) 3 1
    (repeat Nop 5 ++ is ++ [Return (Some Reference)]) [].

Definition figure_6 :=
  from_5 [New "p/A"; Dup 1 0; Load Reference 0; InvokeConstructor "p/A" [ClassType "q/B"]].

Example figure_6_typing :
  let fresh := Uninit (Uninitialized 5%N "p/A") in
  inferred figure_6 [5; 6; 7; 8; 9]%N = Some [
    Some (Frame [] [B] false);
    Some (Frame [fresh] [B] false);
    Some (Frame [fresh; fresh] [B] false);
    Some (Frame [B; fresh; fresh] [B] false);
    Some (Frame [A] [B] false)].
Proof. vm_compute. reflexivity. Qed.

Example figure_6_is_well_typed : is_well_typed figure_6.
Proof. accept. Qed.

Example no_constructor : ~ is_well_typed (from_5 [New "p/A"]).
Proof. refuse. Qed.

Example wrong_constructor :
  ~ is_well_typed (from_5 [New "p/A"; Dup 1 0; InvokeConstructor "q/B" []]).
Proof. refuse. Qed.

Example other_object_constructed :
  ~ is_well_typed (from_5 [New "p/A"; New "p/A"; InvokeConstructor "p/A" []]).
Proof. refuse. Qed.

Example constructed_twice : ~ is_well_typed
  (from_5 [New "p/A"; Dup 1 0; Dup 1 0; InvokeConstructor "p/A" []; InvokeConstructor "p/A" []]).
Proof. refuse. Qed.

(** * Constructors *)

Definition init_method (is : list instruction) (hs : list handler) :=
  method (public constructor (descriptor_of [] None)) 2 1 is hs.
Definition call_super := [Load Reference 0; InvokeConstructor "p/A" []].
Definition putfield_on_this (c f : name) := [Load Reference 0; Push Int; PutField (ref_to c f int)].
Definition over_super :=
  {| start_pc := 0; end_pc := 2; handler_pc := 3; catch_type := throwable |}%N.

Example own_field_before_super :
  is_well_typed (init_method (putfield_on_this "q/B" "G" ++ call_super ++ [Return None]) []).
Proof. accept. Qed.

Example inherited_field_before_super :
  ~ is_well_typed (init_method (putfield_on_this "p/A" "P" ++ call_super ++ [Return None]) []).
Proof. refuse. Qed.

Example no_super : ~ is_well_typed (init_method [Return None] []).
Proof. refuse. Qed.

Example super_failure_rethrown :
  is_well_typed (init_method (call_super ++ [Return None; Throw]) [over_super]).
Proof. accept. Qed.

Example super_failure_swallowed :
  ~ is_well_typed (init_method (call_super ++ [Return None; Return None]) [over_super]).
Proof. refuse. Qed.

(** * Protected members, two-slot values and arrays *)

Definition method_taking (ps : list type) (is : list instruction) :=
  method (static "m" (descriptor_of ps None)) 4 3 (is ++ [Return None]) [].
Definition read_protected := [Load Reference 0; GetField (ref_to "p/A" "P" int)].

Example protected_on_current_class : is_well_typed (method_taking [ClassType "q/B"] read_protected).
Proof. accept. Qed.

Example protected_on_other_class : ~ is_well_typed (method_taking [ClassType "p/A"] read_protected).
Proof. refuse. Qed.

Definition clone :=
  InvokeVirtual (ref_to object "clone" (descriptor_of [] (Some (ClassType object)))).

Example clone_of_array : is_well_typed (method_taking [Array int] [Load Reference 0; clone]).
Proof. accept. Qed.

Example clone_of_other_class :
  ~ is_well_typed (method_taking [ClassType "p/A"] [Load Reference 0; clone]).
Proof. refuse. Qed.

Example whole_long :
  is_well_typed (method_taking [long] [Load (Numeric Long) 0; Dup 2 0; Binary Long Long Long]).
Proof. accept. Qed.

Example split_long : ~ is_well_typed (method_taking [long] [Load (Numeric Long) 0; Pop 1]).
Proof. refuse. Qed.

Example half_overwritten :
  ~ is_well_typed (method_taking [long] [Push Int; Store (Numeric Int) 1; Load (Numeric Long) 0]).
Proof. refuse. Qed.

Definition read_element := [Load Reference 0; Push Int; ArrayLoad References; get_f].

Example covariant_array : is_well_typed (method_taking [Array (ClassType "q/B")] read_element).
Proof. accept. Qed.

Example array_of_ints : ~ is_well_typed (method_taking [Array int] read_element).
Proof. refuse. Qed.
