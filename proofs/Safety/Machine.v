(** A defensive JVM, one small step at a time (Klein and Nipkow, 4.2 and 5.2). *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Export Safety.Execution.

(** A caller waits at its call, without the arguments, to go on at this offset. *)
Definition caller : Type := activation * offset.

Inductive state :=
| Running (h : heap) (f : activation) (callers : list caller)
| Throwing (h : heap) (exception : address) (f : activation) (callers : list caller)
| Returned (h : heap) (vs : list value)
| Uncaught (h : heap) (exception : address)
| Wrong (e : error).

(** Between two instructions, the JVM and native code may do whatever keeps to the types. That is
    where strings, the inner arrays of [multianewarray] and the errors of the JVM come from. *)
Inductive event :=
| Execute (chosen : choice)
| Create (s : shape)
| Update (l : location) (vs : list value)
| Interrupt (exception : address).

Definition moved (f : activation) (to : offset) (s l : list value) : activation :=
  {| current_class := current_class f; current_method := current_method f; builds := builds f;
     pc := to; operands := s; variables := l |}.

Definition activate (c : name) (m : method_body) (built : option address) (passed : list value)
  : activation :=
  {| current_class := c; current_method := m; builds := built; pc := 0%N; operands := [];
     variables := rev passed ++ repeat Garbage (max_locals m - length passed) |}.

(** The stage of an object when a constructor of [c] begins. *)
Definition stage_in (c : name) : stage :=
  if (c =? object)%string then Initialized else Constructing c.

Section Machine.
  Variable P : program.

  Notation H := (hierarchy_of P).

  Definition perform (h : heap) (f : activation) (next : offset) (callers : list caller)
      (a : action) : state :=
    let onward s := moved f next s (variables f) in
    let waiting s := (moved f (pc f) s (variables f), next) :: callers in
    match a with
    | Continue to s l => Running h (moved f to s l) callers
    | Assign l vs s => Running (write h l vs) (onward s) callers
    | Allocate new stage s =>
      Running (extend h new stage) (onward (Pointer (next_address h) :: s)) callers
    | Call c m passed s => Running h (activate c m None passed) (waiting s)
    | Construct a c m passed s =>
      Running (advance h a (stage_in c)) (activate c m (Some a) passed) (waiting s)
    | Finish vs =>
      match callers with
      | (g, back) :: callers => Running h (moved g back (vs ++ operands g) (variables g)) callers
      | [] => Returned h vs
      end
    | Throws a => Throwing h a f callers
    | Raise c => Throwing (extend h (Instance c) Initialized) (next_address h) f callers
    | Fail e => Wrong e
    end.

  Definition run_instruction (chosen : choice) (h : heap) (f : activation) (callers : list caller)
    : state :=
    match instruction_at (current_method f) (pc f) with
    | Some (i, next) =>
      let m := current_method f in
      if negb (Nat.leb (length (operands f)) (max_stack m)) then Wrong StackOverflow
      else if negb (Nat.leb (length (variables f)) (max_locals m)) then Wrong UnusableLocal
      else perform h f next callers (execute P chosen h f next i)
    | None => Wrong OutsideCode
    end.

  Definition handles (h : heap) (exception : address) (at_pc : offset) (row : handler) : bool :=
    covers at_pc row &&
    match shape_at h exception with
    | Some s => is_instance H (type_of s) (ClassType (catch_type row))
    | None => false
    end.

  Definition unwind (h : heap) (exception : address) (f : activation) (callers : list caller)
    : state :=
    match find (handles h exception (pc f)) (handlers (current_method f)), callers with
    | Some row, _ => Running h (moved f (handler_pc row) [Pointer exception] (variables f)) callers
    | None, (g, _) :: callers => Throwing h exception g callers
    | None, [] => Uncaught h exception
    end.

  Fixpoint check_types (h : heap) (vs : list value) (ts : list verification_type) : bool :=
    match vs, ts with
    | v :: vs, t :: ts => is_assignable (slot_of H h v) t && check_types h vs ts
    | [], [] => true
    | _, _ => false
    end.

  Definition next_state (now : state) (e : event) : state :=
    match now, e with
    | Running h f callers, Execute chosen => run_instruction chosen h f callers
    | Running h f callers, Create s => Running (extend h s Initialized) f callers
    | Running h f callers, Update l vs =>
      if check_types h vs (slots H (snd l)) then Running (write h l vs) f callers else now
    | Running h f callers, Interrupt a =>
      if check_types h [Pointer a] [class_type H throwable] then Throwing h a f callers else now
    | Throwing h a f callers, _ => unwind h a f callers
    | _, _ => now
    end.

  Definition run (events : list event) (start : state) : state := fold_left next_state events start.

  (** Any method of the program, called with arguments of the right types, in any typed heap. A
      constructor is called on a new object. *)
  Inductive is_start : state -> Prop :=
  | starting c m h passed :
      In c P -> In m (method_bodies c) ->
      is_typed_heap H h -> have_types H h passed (parameter_slots H (class_name c) m) ->
      is_start (Running h (activate (class_name c) m None passed) [])
  | starting_constructor c m h arguments :
      In c P -> In m (method_bodies c) -> starts_uninitialized (class_name c) m = true ->
      is_typed_heap H h ->
      have_types H h arguments
        (argument_slots H (parameters (member_descriptor (declaration m)))) ->
      let this := class_name c in
      let a := next_address h in
      is_start (Running (extend h (Instance this) (Constructing this))
                  (activate this m (Some a) (arguments ++ [Pointer a])) []).

  Definition reachable (s : state) : Prop :=
    exists start events, is_start start /\ s = run events start.
End Machine.
