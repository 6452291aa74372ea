(** The typing rules of Bertot's language accept something, and refuse something.

    The programs are one-object.init and two-objects.init of examples/micro. The first is well typed
    and runs to [halt]. The second gets stuck, and so has no typing. *)

From Coq Require Import Lia List.
From Classproof Require Import Micro.InitLang Micro.InitLangProofs.
Import ListNotations.

Definition Point : class_name := 0.

Definition one_object : initlang_program :=
  [Push0; Inc; Store 1; New Point; Store 0; Load 0; Load 0; Init Point; Use Point;
   Load 1; Push0; Store 1; Push0; Store 0; If 3; Halt].

Definition two_objects : initlang_program :=
  [Push0; Inc; Store 2; Load 0; Store 1; New Point; Store 0; Load 2; Push0; Store 2; If 3;
   Load 0; Init Point; Load 1; Use Point; Halt].

(** The table has the type of variable 0 and the stack for each line. The other variables are
    integers. *)
Definition table : list (initlang_type * list initlang_type) :=
  let fresh := UninitializedType Point 3 in
  let point := Class Point in
  [(Int, []); (Int, [Int]); (Int, [Int]); (Int, []); (Int, [fresh]); (fresh, []); (fresh, [fresh]);
   (fresh, [fresh; fresh]); (point, [point]); (point, []); (point, [Int]); (point, [Int; Int]);
   (point, [Int]); (point, [Int; Int]); (Int, [Int]); (Int, [])].

Definition one_object_typing : typing := {|
  covers line := line < 16;
  variable_types line := update (fun _ => Int) 0 (fst (nth line table (Int, [])));
  stack_types line := snd (nth line table (Int, [])) |}.

Ltac by_table := split; [simpl; lia|split; [intros [|[|x]]|]; reflexivity].

Example one_object_is_well_typed : well_typed one_object one_object_typing.
Proof.
  split; [by_table|]. intros line covered.
  do 16 try destruct line as [|line]; try (simpl in covered; lia).
  all: eexists; split; [reflexivity|]; simpl; constructor; try by_table.
  - intros [].
  - intros [|x]; discriminate.
Qed.

Ltac unused := intros [[[|[|[|x]]] same]|on_stack];
  [discriminate same..|cbv in on_stack; intuition discriminate].

(** Evaluates the counter and stack of a state. The variables are left folded, since their normal
    form grows very fast. *)
Ltac evaluate :=
  cbv zeta;
  lazymatch goal with |- steps ?P (State ?pc ?f ?s) ?last =>
    let pc := eval cbv in pc in let s := eval cbv in s in change (steps P (State pc f s) last)
  end.

(** Runs a program as far as it can, giving each object the first of two serial numbers that is
    unused. *)
Ltac run :=
  unfold start;
  repeat (eapply more_steps;
          [eexists; split; [reflexivity|]; cbn [program_counter variables stack];
           first [apply run_new with (a := 0); unused | apply run_new with (a := 1); unused
                 | apply run_init with (b := 0); unused | solve [constructor]]
          |evaluate]);
  apply no_step.

Example one_object_halts : exists last, steps one_object start last /\ halted one_object last.
Proof. eexists. split; [run|reflexivity]. Qed.

Example two_objects_gets_stuck :
  exists last, steps two_objects start last /\ stuck two_objects last.
Proof.
  eexists. split; [run|]. split; [discriminate|].
  intros next (i & [= <-] & runs). inversion runs.
Qed.

Example two_objects_has_no_typing T : ~ well_typed two_objects T.
Proof.
  intros (_ & _ & _ & safe)%initlang_sound.
  destruct two_objects_gets_stuck as (last & reached & is_stuck).
  exact (safe last reached is_stuck).
Qed.
