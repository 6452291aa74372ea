(** The machine runs. A verified program with a constructor, a virtual call and a caught exception
    comes to its result, and each error is reached by a program that the verifier refuses. *)

From Coq Require Import ZArith.
From Classproof Require Import Jvm.Samples Jvm.Verifier Jvm.VerifierProofs.
From Classproof Require Import Safety.Conformance Safety.OperandProofs.

Local Open Scope string_scope.
Local Open Scope list_scope.

Definition init_method (ps : list type) (is : list instruction) :=
  method (public constructor (descriptor_of ps None)) 2 2 (is ++ [Return None]) [].
Definition super (c : name) := [Load Reference 0; InvokeConstructor c []].
Definition size := ref_to "Shape" "size" int.
Definition area := ref_to "Shape" "area" (descriptor_of [] (Some int)).
Definition return_int := Return (Some (Numeric Int)).

(**
<<
class Shape { int size; Shape(int s) { size = s; } int area() { throw new Throwable(); } }
class Square extends Shape { Square(int s) { super(s); } int area() { return size; } }
>>
*)
Definition library : program := [
  make_class object None [] [init_method [] []];
  make_class throwable (Some object) [] [init_method [] (super object)];
  make_class "Shape" (Some object) [public "size" int] [
    init_method [int] (super object ++ [Load Reference 0; Load (Numeric Int) 1; PutField size]);
    method (public "area" (descriptor_of [] (Some int))) 2 1
      [New throwable; Dup 1 0; InvokeConstructor throwable []; Throw] []];
  make_class "Square" (Some "Shape") [] [
    init_method [int] [Load Reference 0; Load (Numeric Int) 1; InvokeConstructor "Shape" [int]];
    method (public "area" (descriptor_of [] (Some int))) 1 1
      [Load Reference 0; GetField size; return_int] []];
  make_class "Lazy" (Some object) [] [init_method [] (super object)]].

Definition main (is : list instruction) (hs : list handler) :=
  method (static "main" (descriptor_of [int] (Some int))) 3 2 is hs.
Definition with_main (others : program) (m : method_body) : program :=
  make_class "Main" (Some object) [] [m] :: others ++ library.
Definition start (m : method_body) :=
  Running empty_heap (new_frame "Main" m None [NumericValue Int 42]) [].

Definition final_state (others : program) (m : method_body) : state :=
  run (with_main others m)
      (repeat (Execute {| some_bits := 0; some_value := NullRef; some_branch := 0 |}) 80) (start m).

Definition returned (s : state) :=
  match s with Returned h vs => Some (vs, object_types h) | _ => None end.
Definition uncaught (s : state) := match s with Uncaught h a => object_type_at h a | _ => None end.
Definition went_wrong (s : state) := match s with Wrong e => Some e | _ => None end.

Definition passes (P : program) : bool :=
  let is_accepted c m :=
    if verify (hierarchy_of P) (class_name c) m ByInference then true else false in
  forallb (fun c => forallb (is_accepted c) (method_bodies c)) P.

Lemma passing_is_well_typed P : passes P = true -> is_well_typed_program P.
Proof.
  unfold passes. rewrite forallb_forall. intros passing c all%passing m member.
  rewrite forallb_forall in all. apply all in member. apply jvm_inference_correct.
  now destruct (verify _ _ _ _) as [[]|].
Qed.

Example final_state_is_reachable others is hs :
  reachable (with_main others (main is hs)) (final_state others (main is hs)).
Proof.
  eexists _, _. split; [|reflexivity].
  apply (starting _ (make_class "Main" (Some object) [] [main is hs]));
    [now left | now left | apply empty_heap_typed | repeat constructor].
Qed.

(** * A program that runs

<<
static int main(int n) {
  try { return new Shape(n).area(); } catch (Throwable t) { return new Square(n).area(); }
}
>>
*)
Definition area_of_new (c : name) :=
  [New c; Dup 1 0; Load (Numeric Int) 0; InvokeConstructor c [int]; InvokeVirtual area; return_int].

Definition recovering :=
  main (area_of_new "Shape" ++ Store Reference 1 :: area_of_new "Square")
    [{| start_pc := 0; end_pc := 6; handler_pc := 6; catch_type := throwable |}%N].

Example hypotheses_hold :
  let P := with_main [] recovering in is_well_formed P = true /\ is_well_typed_program P.
Proof. split; [|apply passing_is_well_typed]; vm_compute; reflexivity. Qed.

Example comes_to_its_result :
  returned (final_state [] recovering) =
  Some ([NumericValue Int 42], [Instance "Shape"; Instance throwable; Instance "Square"]).
Proof. vm_compute. reflexivity. Qed.

(** This [main] uses the calls and jumps that [recovering] does not, and ends in a handler. *)
Definition native {D} (m : member D) : member D :=
  {| member_name := member_name m; member_descriptor := member_descriptor m;
     is_static := is_static m;
     is_private := false; is_protected := false; is_native := true |}.

Definition declaring (c : name) (interface : bool) (ms : list (member descriptor)) : class :=
  {| class_name := c; method_bodies := [];
     class_header := {| acc_interface := interface; super_class := Some object; interfaces := [];
                        fields := []; methods := ms |} |}.

Definition action_type := descriptor_of [] None.
Definition null_pointer_exception := "java/lang/NullPointerException".

Definition task : class :=
  let run := method (public "run" action_type) 1 1
               [Load Reference 0;
               InvokeSpecial (ref_to "Square" "area" (descriptor_of [] (Some int)));
                Pop 1; Return None] [] in
  let made := init_method [] [Load Reference 0; Push Int; InvokeConstructor "Square" [int]] in
  {| class_name := "Task"; method_bodies := [made; run];
     class_header := {| acc_interface := false; super_class := Some "Square";
                        interfaces := ["Runnable"]; fields := [];
                        methods := map declaration [made; run] |} |}.

Definition runnable := declaring "Runnable" true [public "run" action_type].
Definition run_it := InvokeInterface (ref_to "Runnable" "run" action_type).

Example goes_through_every_call :
  let others := [task; runnable;
                 declaring "Clock" false [native (static "now" (descriptor_of [] (Some long)))];
                 make_class null_pointer_exception (Some throwable) [] []] in
  let m := main
    [New "Task"; Dup 1 0; InvokeConstructor "Task" []; run_it;
     InvokeStatic (ref_to "Clock" "now" (descriptor_of [] (Some long))); Unary Long Int;
     If OneInt 8%N;
     Goto 7%N;
     InvokeDynamic (descriptor_of [] (Some int)); Switch 7%N [10%N];
     PushNull; Throw;
     Pop 1; Load (Numeric Int) 0; return_int]
    [{| start_pc := 10; end_pc := 12; handler_pc := 12; catch_type := throwable |}%N] in
  passes (with_main others m) = true /\
  returned (final_state others m) =
  Some ([NumericValue Int 42], [Instance "Task"; Instance null_pointer_exception]).
Proof. vm_compute. repeat split. Qed.

(** * Failures that are only exceptions *)

Definition throws (is : list instruction) (exception : name) : Prop :=
  let m := main (is ++ [Push Int; return_int]) [] in
  passes (with_main [] m) = true /\
  uncaught (final_state [] m) = Some (Instance ("java/lang/" ++ exception)%string).

Definition new_lazy := [New "Lazy"; Dup 1 0; InvokeConstructor "Lazy" []].

Example exceptions :
  throws [PushNull; GetField size] "NullPointerException" /\
  throws (new_lazy ++ [CheckCast (ClassType "Shape")]) "ClassCastException" /\
  throws [Push Int; NewArray int 1; Push Int; ArrayLoad (Primitives (Number Int))]
    "ArrayIndexOutOfBoundsException" /\
  throws (new_lazy ++ [Store Reference 1; Load (Numeric Int) 0; NewArray (ClassType "Shape") 1;
                       Push Int; Load Reference 1; ArrayStore References]) "ArrayStoreException" /\
  throws [InvokeStatic (ref_to "Shape" "absent" (descriptor_of [] None))] "NoSuchMethodError" /\
  throws [New "Absent"] "NoClassDefFoundError".
Proof. vm_compute. repeat split. Qed.

(** The verifier takes any object for an interface, so the machine throws if the object does not
    implement it. *)
Example failed_interface_call :
  let m := main (new_lazy ++ [run_it; Push Int; return_int]) [] in
  passes (with_main [runnable] m) = true /\
  uncaught (final_state [runnable] m) = Some (Instance "java/lang/IncompatibleClassChangeError").
Proof. vm_compute. repeat split. Qed.

(** * Programs that go wrong *)

Definition fails (others : program) (is : list instruction) (e : error) : Prop :=
  passes (with_main others (main is [])) = false /\
  went_wrong (final_state others (main is [])) = Some e.

Definition rogue (is : list instruction) :=
  [make_class "Rogue" (Some "Shape") [] [init_method [] is]].
Definition new_rogue := [New "Rogue"; InvokeConstructor "Rogue" []; Push Int; return_int].

Example errors :
  fails [] [Push Int; GetField size; return_int] WrongOperand /\
  fails [] (new_lazy ++ [GetField size; return_int]) WrongOperand /\
  fails [] [Push Long; Pop 1; return_int] WrongOperand /\
  fails [] [return_int] StackUnderflow /\
  fails [] [Push Int; Goto 0%N] StackOverflow /\
  fails [] [Load (Numeric Int) 1; return_int] UnusableLocal /\
  fails [] [Nop] OutsideCode /\
  fails [] [Return None] WrongReturn /\
  fails [] [New "Square"; InvokeVirtual area; return_int] UninitializedUse /\
  fails [] [New "Square"; InvokeConstructor object []; Push Int; return_int] WrongConstructor /\
  fails (rogue []) new_rogue MissingSuperCall /\
  fails (rogue (super object)) new_rogue WrongConstructor /\
  fails (rogue [Load Reference 0; Push Int; PutField size]) new_rogue UninitializedUse.
Proof. vm_compute. repeat split. Qed.

(** In this program, [q/Heir.m] has the code [is] and is given a [p/Base], whose members are
    protected. *)
Definition with_subclass (is : list instruction) : program :=
  let made := method (protected constructor action_type) 1 1 (super object ++ [Return None]) [] in
  let base := make_class "p/Base" (Some object) [protected "secret" int]
    [made; method (protected "hidden" action_type) 0 1 [Return None] []] in
  [base; make_class "q/Heir" (Some "p/Base") []
           [method (static "m" (descriptor_of [ClassType "p/Base"] None)) 2 1 (is ++ [Return None])
             []]].

Definition call_subclass :=
  [New "p/Base"; Dup 1 0; InvokeConstructor "p/Base" [];
   InvokeStatic (ref_to "q/Heir" "m" (descriptor_of [ClassType "p/Base"] None)); Push Int;
   return_int].

Example protected_members :
  passes (with_main (with_subclass []) (main call_subclass [])) = true /\
  fails (with_subclass [Load Reference 0; GetField (ref_to "p/Base" "secret" int)]) call_subclass
    ProtectedAccess /\
  fails (with_subclass [Load Reference 0;
  InvokeVirtual (ref_to "p/Base" "hidden" action_type)]) call_subclass
    ProtectedAccess /\
  fails (with_subclass [New "p/Base"; InvokeConstructor "p/Base" []]) call_subclass ProtectedAccess.
Proof. vm_compute. repeat split. Qed.

Example invokespecial_of_unrelated_class :
  let stranger := InvokeSpecial (ref_to "Stranger" "m" action_type) in
  let reaching := [Load Reference 0; Push Int; InvokeConstructor "Shape" [int];
                   Load Reference 0; stranger] in
  fails (declaring "Stranger" false [native (public "m" action_type)] :: rogue reaching) new_rogue
    WrongOperand.
Proof. vm_compute. repeat split. Qed.

Example cycle_is_ill_formed :
  is_well_formed [make_class "A" (Some "B") [] []; make_class "B" (Some "A") [] []] =
    false.
Proof. vm_compute. reflexivity. Qed.
