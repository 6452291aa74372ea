(** Freund and Mitchell's language of object initialisation, as Bertot presents it.

    It has ten instructions. [new] makes an uninitialised object, [init] replaces every copy of one
    by an initialised object, and [use] stands for all that only an initialised object may do. The
    machine has no rule for an operand of the wrong kind: it is stuck there. A typing gives each
    line the types of its variables and its stack, and the rules are equations between them. *)

From Coq Require Import List PeanoNat.
Import ListNotations.

(** * Syntax *)

Definition code_address := nat.
Definition variable := nat.
Definition class_name := nat.

Inductive initlang_instruction :=
| Inc | Pop | Push0 | Load (x : variable) | Store (x : variable) | If (target : code_address) | Halt
| New (c : class_name) | Init (c : class_name) | Use (c : class_name).

Definition initlang_program := list initlang_instruction.

Definition update {A} (f : variable -> A) (x : variable) (a : A) : variable -> A :=
  fun y => if y =? x then a else f y.

(** * The machine *)

(** A serial number tells objects apart. An uninitialised one also records which [new] made it. *)
Inductive initlang_value :=
| Integer (n : nat)
| Object (c : class_name) (serial : nat)
| Uninitialized (c : class_name) (origin : code_address) (serial : nat).

Definition value_eq_dec (v w : initlang_value) : {v = w} + {v <> w}.
Proof. repeat decide equality. Defined.

Definition substitute (new old v : initlang_value) : initlang_value :=
  if value_eq_dec v old then new else v.

Definition Occurs (v : initlang_value) (f : variable -> initlang_value) (s : list initlang_value)
    : Prop :=
  (exists x, f x = v) \/ In v s.

Definition Unused (v : initlang_value) (f : variable -> initlang_value) (s : list initlang_value)
    : Prop := ~ Occurs v f s.

Record initlang_state := State {
  program_counter : code_address;
  variables : variable -> initlang_value;
  stack : list initlang_value }.

Definition start : initlang_state := State 0 (fun _ => Integer 0) [].

Inductive executes (pc : code_address) (f : variable -> initlang_value) :
  initlang_instruction -> list initlang_value -> initlang_state -> Prop :=
| run_inc n s : executes pc f Inc (Integer n :: s) (State (1 + pc) f (Integer (1 + n) :: s))
| run_pop v s : executes pc f Pop (v :: s) (State (1 + pc) f s)
| run_push0 s : executes pc f Push0 s (State (1 + pc) f (Integer 0 :: s))
| run_load x s : executes pc f (Load x) s (State (1 + pc) f (f x :: s))
| run_store x v s : executes pc f (Store x) (v :: s) (State (1 + pc) (update f x v) s)
| run_if target n s :
  executes pc f (If target) (Integer n :: s) (State (if n =? 0 then 1 + pc else target) f s)
| run_new c a s :
  Unused (Uninitialized c pc a) f s ->
  executes pc f (New c) s (State (1 + pc) f (Uninitialized c pc a :: s))
| run_init c origin a b s :
  Unused (Object c b) f s ->
  executes pc f (Init c) (Uninitialized c origin a :: s)
    (let replace := substitute (Object c b) (Uninitialized c origin a) in
     State (1 + pc) (fun x => replace (f x)) (map replace s))
| run_use c a s : executes pc f (Use c) (Object c a :: s) (State (1 + pc) f s).

Definition step (P : initlang_program) (now next : initlang_state) : Prop :=
  exists i, nth_error P (program_counter now) = Some i /\
            executes (program_counter now) (variables now) i (stack now) next.

Inductive steps (P : initlang_program) : initlang_state -> initlang_state -> Prop :=
| no_step now : steps P now now
| more_steps now next last : step P now next -> steps P next last -> steps P now last.

Definition halted (P : initlang_program) (now : initlang_state) : Prop :=
  nth_error P (program_counter now) = Some Halt.

Definition stuck (P : initlang_program) (now : initlang_state) : Prop :=
  ~ halted P now /\ forall next, ~ step P now next.

(** * Typing *)

Inductive initlang_type :=
  Int | Class (c : class_name) | UninitializedType (c : class_name) (origin : code_address).

Definition type_eq_dec (t u : initlang_type) : {t = u} + {t <> u}.
Proof. repeat decide equality. Defined.

Definition substitute_type (new old t : initlang_type) : initlang_type :=
  if type_eq_dec t old then new else t.

(** A typing gives each line the types of its variables and stack, which are Bertot's F and S. It
    need not cover a line that control cannot reach. *)
Record typing := Typing {
  covers : code_address -> Prop;
  variable_types : code_address -> variable -> initlang_type;
  stack_types : code_address -> list initlang_type }.

Definition has_types_at (T : typing) (line : code_address) (F : variable -> initlang_type)
    (S : list initlang_type) : Prop :=
  covers T line /\ (forall x, variable_types T line x = F x) /\ stack_types T line = S.

(** The rule says what the instruction at line [i] requires of [T], given the variable types [F] and
    the stack types before it. *)
Inductive rule (T : typing) (i : code_address) (F : variable -> initlang_type) :
  initlang_instruction -> list initlang_type -> Prop :=
| type_inc S : has_types_at T (1 + i) F (Int :: S) -> rule T i F Inc (Int :: S)
| type_pop t S : has_types_at T (1 + i) F S -> rule T i F Pop (t :: S)
| type_push0 S : has_types_at T (1 + i) F (Int :: S) -> rule T i F Push0 S
| type_load x S : has_types_at T (1 + i) F (F x :: S) -> rule T i F (Load x) S
| type_store x t S : has_types_at T (1 + i) (update F x t) S -> rule T i F (Store x) (t :: S)
| type_if target S :
    has_types_at T (1 + i) F S -> has_types_at T target F S -> rule T i F (If target) (Int :: S)
| type_halt S : rule T i F Halt S
| type_new c S :
  has_types_at T (1 + i) F (UninitializedType c i :: S) -> ~ In (UninitializedType c i) S ->
  (forall x, F x <> UninitializedType c i) ->
  rule T i F (New c) S
| type_init c origin S :
  (let replace := substitute_type (Class c) (UninitializedType c origin) in
   has_types_at T (1 + i) (fun x => replace (F x)) (map replace S)) ->
  rule T i F (Init c) (UninitializedType c origin :: S)
| type_use c S : has_types_at T (1 + i) F S -> rule T i F (Use c) (Class c :: S).

Definition well_typed (P : initlang_program) (T : typing) : Prop :=
  has_types_at T 0 (fun _ => Int) [] /\
  forall line, covers T line ->
    exists i, nth_error P line = Some i /\
              rule T line (variable_types T line) i (stack_types T line).

(** * What holds of a well-typed program as it runs *)

Definition type_of (v : initlang_value) : initlang_type :=
  match v with
  | Integer _ => Int
  | Object c _ => Class c
  | Uninitialized c origin _ => UninitializedType c origin
  end.

(** Places with the same uninitialised type hold the same object. So [init] changes the same places
    in the machine as its rule does in the typing. *)
Definition ConsistentInit (f : variable -> initlang_value) (s : list initlang_value) : Prop :=
  forall c origin a b,
    Occurs (Uninitialized c origin a) f s -> Occurs (Uninitialized c origin b) f s -> a = b.

Definition serial_of (v : initlang_value) : nat :=
  match v with Integer _ => 0 | Object _ a | Uninitialized _ _ a => a end.

(** There are infinitely many variables, so it must be said that they leave some object unused. *)
Definition finitely_many_objects (f : variable -> initlang_value) (s : list initlang_value)
    : Prop :=
  exists bound, forall v, Occurs v f s -> serial_of v < bound.

Definition conforms (T : typing) (now : initlang_state) : Prop :=
  has_types_at T (program_counter now)
    (fun x => type_of (variables now x)) (map type_of (stack now)) /\
  ConsistentInit (variables now) (stack now) /\
  finitely_many_objects (variables now) (stack now).
