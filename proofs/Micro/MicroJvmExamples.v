(** The µJVM by computation: the papers' tables come out of the verifier, a program with
    constructors is accepted and runs, and methods that are refused do go wrong. *)

From Classproof Require Import Micro.SkeletonProofs Micro.MicroJvmVerifier Micro.MicroJvmMachine.

Local Open Scope string_scope.

Definition A := Init (Class "A").
Definition B := Init (Class "B").

(** Infers the stack and registers before each instruction of a method of class B. *)
Definition table_of P well_formed (m : method bytecode) :=
  match infer P well_formed "B" m with
  | Accepted types =>
    map (fun pc => option_map (fun s => (stack s, registers s)) (get types (N.of_nat pc)))
      (seq 0 (length (code (body m))))
  | Refused _ => []
  end.

(** * Without constructors *)

Definition plain : program bytecode := [
  ("A", ClassDecl object [("F", Class "A")]
     [Method "m" [] (Class "A") (Bytecode 0 [Load 0; Return])]);
  ("B", ClassDecl "A" [] [])].

Example klein_nipkow_figure_1 :
  table_of plain eq_refl
    (Method "loop" [Int] Void (Bytecode 0 [Load 0; Store 1; Load 0; Getfield "F" "A"; Goto (-3)]))
  = map Some [([], [OK B; OK (Init Int)]);
              ([A], [OK B; Err]);
              ([], [OK B; OK A]);
              ([B], [OK B; OK A]);
              ([A], [OK B; OK A])].
Proof. vm_compute. reflexivity. Qed.

Example microjava_table_6_2_3 :
  table_of plain eq_refl
    (Method "loop" [Int] Void (Bytecode 0 [Load 0; Dup; Store 1; Invoke None "m" []; Goto (-3)]))
  = map Some [([], [OK B; OK (Init Int)]);
              ([A], [OK B; Err]);
              ([A; A], [OK B; Err]);
              ([A], [OK B; OK A]);
              ([A], [OK B; OK A])].
Proof. vm_compute. reflexivity. Qed.

(** * With constructors *)

Definition constructor ps instructions := Method init ps Void (Bytecode 0 instructions).
Definition main instructions := Method "main" [] Int (Bytecode 1 instructions).
Definition number (i : Z) := LitPush (Intg i).

(** This method is [return new B().n - 8], where [B()] is [this(50)] and [B(n)] is
    [super(null); this.n = n]. *)
Definition good := main
  [New "B"; Dup; InvokeSpecial "B" []; Invoke (Some "A") "get" []; number 8; ISub; Return].

Definition sample : program bytecode := [
  ("A", ClassDecl object [("n", Int)] [
     constructor [Class "B"] [Load 0; InvokeSpecial object []; Return];
     Method "get" [] Int (Bytecode 0 [Load 0; Getfield "n" "A"; Return])]);
  ("B", ClassDecl "A" [] [
     constructor [] [Load 0; number 50; InvokeSpecial "B" [Int]; Return];
     constructor [Int] [Load 0; LitPush Null; InvokeSpecial "A" [Class "B"];
                        Load 0; Load 1; Putfield "n" "A"; Return];
     good])].

(** Klein and Nipkow's figure 6 starts at instruction 5, so five jumps come before it. *)
Example klein_nipkow_figure_6 :
  let new := NotInit (UnInit "A" 5%N) in
  skipn 5 (table_of sample eq_refl (Method "make" [] (Class "A") (Bytecode 0
    (repeat (Goto 1) 5 ++ [New "A"; Dup; Load 0; InvokeSpecial "A" [Class "B"]; Return]))))
  = map Some [([], [OK B]);
              ([new], [OK B]);
              ([new; new], [OK B]);
              ([B; new; new], [OK B]);
              ([A], [OK B])].
Proof. vm_compute. reflexivity. Qed.

Example sample_accepted : accepts_program sample eq_refl = true.
Proof. vm_compute. reflexivity. Qed.

Definition start (m : method bytecode) : jvm_state :=
  let this := if is_constructor m then Uninitialized (PartInit "B") 0 else Initialized (Addr 0) in
  Running [blank sample "B"] (entry_frame m this []) [].

Example good_starts : is_start sample (start good).
Proof.
  apply (starts sample _ "B" good 0 []); [| simpl; auto | reflexivity ..].
  apply (allocation_conforms sample [] "B"). intros []; discriminate.
Qed.

Example good_runs :
  match run sample 30 (start good) with Returned _ xs => xs | _ => [] end = [Initialized (Intg 42)].
Proof. vm_compute. reflexivity. Qed.

Example exceptions_are_not_errors :
  map (fun m => (accepts sample eq_refl "B" m, run sample 30 (start m)))
    [main [LitPush Null; Invoke None "absent" []];
     main [New "A"; Dup; Load 0; InvokeSpecial "A" [Class "B"]; Checkcast "B"; number 0; Return]]
  = [(true, Thrown NullPointer); (true, Thrown ClassCast)].
Proof. vm_compute. reflexivity. Qed.

Definition ill_typed := [
  main [Load 0; number 1; IAdd; Return];
  main [Load 1; Return];
  main [Load 0; Return];
  main [Pop];
  main [Goto (-1)];
  main [Load 0; Invoke None "absent" []; Return];
  (* An object is used before its constructor, or given the wrong one, or a second. *)
  main [New "B"; Getfield "n" "A"; Return];
  main [New "B"; InvokeSpecial object []; number 0; Return];
  main [New "B"; Dup; InvokeSpecial "B" []; InvokeSpecial "B" []; number 0; Return];
  (* A constructor calls no other, or skips a class. *)
  constructor [] [Return];
  constructor [] [Load 0; InvokeSpecial object []; Return];
  (* Two objects come from one [New]. The second is initialised, and the first is used. *)
  Method "main" [] Int (Bytecode 2
    [number 0; Store 2; New "B"; Load 2; number 1; Ifcmpeq 5; Store 1; number 1; Store 2; Goto (-7);
     InvokeSpecial "B" []; Load 1; Getfield "n" "A"; Return])].

Example ill_typed_go_wrong :
  Forall (fun m => accepts sample eq_refl "B" m = false /\ run sample 50 (start m) = Wrong)
    ill_typed.
Proof. repeat apply Forall_cons; try apply Forall_nil; vm_compute; auto. Qed.
