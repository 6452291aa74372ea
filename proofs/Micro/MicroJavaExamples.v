(** µJava by computation: a program that meets the hypotheses of type safety and runs to its value,
    both exceptions, and ill-typed expressions that do get stuck.

<<
    class A           { int f;  A self() { return this; }
                        int pick(A x) { return 1; }  int pick(B x) { return 20; } }
    class B extends A { boolean f;  B self() { f = true; return this; } }
    class Main        { int main() { B b; A a; int n;
                          a = b = new B();  a.f = 300;
                          while ((n == 3) == false) n = n + 1;
                          if (a.self() == b) if (b.f) n = n + 4000;
                          return n + a.f + a.pick(b.self()) - b.pick(a.self()); } }
>> *)

From Classproof Require Import Micro.MicroJava Micro.MicroJavaProofs.

Local Open Scope string_scope.

Definition number (i : Z) := Literal (Intg i).
Definition increase (x : name) (i : Z) := Expr (Assign x (Binary Plus (Local x) (number i))).
Definition self (x : name) := Call (Local x) "self" [] [].

Definition main : java_body := {|
  parameter_names := [];
  local_variables := [("b", Class "B"); ("a", Class "A"); ("n", Int)];
  block := fold_right Sequence Skip [
    Expr (Assign "a" (Assign "b" (New "B")));
    Expr (AssignField "A" (Local "a") "f" (number 300));
    While (Binary Equals (Binary Equals (Local "n") (number 3)) (Literal (Bool false)))
      (increase "n" 1);
    If (Binary Equals (self "a") (Local "b"))
      (If (Field "B" (Local "b") "f") (increase "n" 4000) Skip) Skip];
  result_expression :=
    Binary Minus
      (Binary Plus (Binary Plus (Local "n") (Field "A" (Local "a") "f"))
         (Call (Local "a") "pick" [Class "B"] [self "b"]))
      (Call (Local "b") "pick" [Class "A"] [self "a"]) |}.

Definition sample : program java_body := [
  ("A", ClassDecl object [("f", Int)] [
     Method "self" [] (Class "A") (Source [] [] Skip (Local this));
     Method "pick" [Class "A"] Int (Source ["x"] [] Skip (number 1));
     Method "pick" [Class "B"] Int (Source ["x"] [] Skip (number 20))]);
  ("B", ClassDecl "A" [("f", Boolean)] [
     Method "self" [] (Class "B")
       (Source [] [] (Expr (AssignField "B" (Local this) "f" (Literal (Bool true))))
         (Local this))]);
  ("Main", ClassDecl object [] [Method "main" [] Int main])].

Example sample_well_formed : is_well_formed sample = true.
Proof. reflexivity. Qed.

(** Proves a typing judgement: the rules follow the syntax, and their side conditions compute. *)
Ltac type_check :=
  lazymatch goal with
  | |- _ = _ => vm_compute; reflexivity
  | |- _ <> _ => discriminate
  | |- _ => econstructor; type_check
  end.

Example sample_well_typed : every_method sample (well_typed_method sample).
Proof. type_check. Qed.

Definition start := Call (New "Main") "main" [] [].
Definition nothing := State [] [].

(** Evaluates an expression in [sample], and leaves out the final state. *)
Definition run (e : expression) : outcome value :=
  match evaluate sample 40 e nothing with
  | Normal v _ => Normal v nothing
  | Thrown x _ => Thrown x nothing
  | other => other
  end.

Example start_typed : typed sample [] start Int.
Proof. type_check. Qed.

Example sample_runs : run start = Normal (Intg 4322) nothing.
Proof. type_check. Qed.

Example addition_wraps :
  run (Binary Plus (number 2147483647) (number 1)) = Normal (Intg (-2147483648)) nothing.
Proof. type_check. Qed.

Example cast_fails : run (Cast (Class "B") (New "A")) = Thrown ClassCast nothing.
Proof. type_check. Qed.

Example null_is_checked_after_arguments :
  let call argument := Call (Cast (Class "A") (Literal Null)) "pick" [Class "B"] [argument] in
  run (call (New "B")) = Thrown NullPointer nothing /\
  run (call (Cast (Class "B") (New "A"))) = Thrown ClassCast nothing.
Proof. type_check. Qed.

Definition ill_typed := [
  Call (New "A") "main" [] [];
  Field "B" (New "A") "f";
  Binary Plus (Field "B" (New "B") "f") (number 1);
  Cast Int (Literal (Bool true));
  Local "x"].

Example ill_typed_get_stuck : Forall (fun e => evaluate sample 40 e nothing = Stuck) ill_typed.
Proof. type_check. Qed.

Example stuck_have_no_type e t : In e ill_typed -> ~ typed sample [] e t.
Proof.
  intros stuck%(proj1 (Forall_forall _ _) ill_typed_get_stuck) typing.
  exact (never_stuck _ sample_well_formed sample_well_typed 40 _ _ typing stuck).
Qed.

(** The declaring class counts in overloading, so neither [pick] is more specific for an argument of
    class B. *)
Example ambiguous_call :
  let pick c := Method "pick" [Class c] Int (Source ["x"] [] Skip (number 0)) in
  length (max_spec [("A", ClassDecl object [] [pick "B"]); ("B", ClassDecl "A" [] [pick "A"])]
            "B" "pick" [Class "B"]) = 2.
Proof. reflexivity. Qed.

Example cycle_is_ill_formed :
  @is_well_formed java_body [("A", ClassDecl "B" [] []); ("B", ClassDecl "A" [] [])] = false.
Proof. reflexivity. Qed.

Example wider_result_is_ill_formed :
  let giving c := [Method "m" [] (Class c) tt] in
  is_well_formed [("A", ClassDecl object [] (giving "B")); ("B", ClassDecl "A" [] (giving "A"))]
  = false.
Proof. reflexivity. Qed.
