(** A defensive JVM, one small step at a time (Klein and Nipkow, 4.2 and 5.2). *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Export Safety.Execution.

(** A caller is a frame that waits at its call, without the arguments, and the offset at which it
    goes on. *)
Definition caller : Type := call_frame * offset.

Inductive state :=
| Running (h : heap) (f : call_frame) (callers : list caller)
| Throwing (h : heap) (exception : address) (f : call_frame) (callers : list caller)
| Returned (h : heap) (vs : list value)
| Uncaught (h : heap) (exception : address)
| Wrong (e : error).

(** Between two instructions, the JVM and native code may do whatever keeps to the types. That is
    where strings, the inner arrays of [multianewarray] and the errors of the JVM come from. *)
Inductive event :=
| Execute (chosen : choice)
| Create (s : object_type)
| Update (l : location) (vs : list value)
| AsyncException (exception : address).

Definition update_frame (f : call_frame) (to : offset) (s l : list value) : call_frame :=
  {| current_class := current_class f; current_method := current_method f;
     constructor_this := constructor_this f;
     pc := to; operand_stack := s; local_variables := l |}.

Definition new_frame (c : name) (m : method_body) (built : option address) (passed : list value)
  : call_frame :=
  {| current_class := c; current_method := m; constructor_this := built; pc := 0%N;
     operand_stack := [];
     local_variables := rev passed ++ repeat Undefined (max_locals m - length passed) |}.

(** Gives the status that an object has once a constructor of [c] begins on it. *)
Definition status_in_constructor (c : name) : init_status :=
  if (c =? object)%string then Initialized else Constructing c.

Section Machine.
  Variable P : program.

  Notation H := (hierarchy_of P).

  Definition perform (h : heap) (f : call_frame) (next : offset) (callers : list caller)
      (a : action) : state :=
    let onward s := update_frame f next s (local_variables f) in
    let waiting s := (update_frame f (pc f) s (local_variables f), next) :: callers in
    match a with
    | Continue to s l => Running h (update_frame f to s l) callers
    | Assign l vs s => Running (write h l vs) (onward s) callers
    | Allocate new status s =>
      Running (allocate h new status) (onward (Addr (next_address h) :: s)) callers
    | Call c m passed s => Running h (new_frame c m None passed) (waiting s)
    | Construct a c m passed s =>
      Running (set_status h a (status_in_constructor c)) (new_frame c m (Some a) passed) (waiting s)
    | ReturnValues vs =>
      match callers with
      | (g, back) :: callers =>
        Running h (update_frame g back (vs ++ operand_stack g) (local_variables g)) callers
      | [] => Returned h vs
      end
    | Throws a => Throwing h a f callers
    | Raise c => Throwing (allocate h (Instance c) Initialized) (next_address h) f callers
    | Fail e => Wrong e
    end.

  Definition run_instruction (chosen : choice) (h : heap) (f : call_frame) (callers : list caller)
    : state :=
    match instruction_at (current_method f) (pc f) with
    | Some (i, next) =>
      let m := current_method f in
      if negb (Nat.leb (length (operand_stack f)) (max_stack m)) then Wrong StackOverflow
      else if negb (Nat.leb (length (local_variables f)) (max_locals m)) then Wrong UnusableLocal
      else perform h f next callers (execute P chosen h f next i)
    | None => Wrong OutsideCode
    end.

  Definition handles (h : heap) (exception : address) (at_pc : offset) (row : handler) : bool :=
    covers at_pc row &&
    match object_type_at h exception with
    | Some s => is_instance H (type_of s) (ClassType (catch_type row))
    | None => false
    end.

  Definition unwind (h : heap) (exception : address) (f : call_frame) (callers : list caller)
    : state :=
    match find (handles h exception (pc f)) (handlers (current_method f)), callers with
    | Some row, _ =>
      Running h (update_frame f (handler_pc row) [Addr exception] (local_variables f)) callers
    | None, (g, _) :: callers => Throwing h exception g callers
    | None, [] => Uncaught h exception
    end.

  Fixpoint check_types (h : heap) (vs : list value) (ts : list verification_type) : bool :=
    match vs, ts with
    | v :: vs, t :: ts => is_assignable (type_of_value H h v) t && check_types h vs ts
    | [], [] => true
    | _, _ => false
    end.

  Definition next_state (now : state) (e : event) : state :=
    match now, e with
    | Running h f callers, Execute chosen => run_instruction chosen h f callers
    | Running h f callers, Create s => Running (allocate h s Initialized) f callers
    | Running h f callers, Update l vs =>
      if check_types h vs (slots H (snd l)) then Running (write h l vs) f callers else now
    | Running h f callers, AsyncException a =>
      if check_types h [Addr a] [class_type H throwable] then Throwing h a f callers else now
    | Throwing h a f callers, _ => unwind h a f callers
    | _, _ => now
    end.

  Definition run (events : list event) (start : state) : state := fold_left next_state events start.

  (** A run starts at any method of the program, with arguments of the right types, in any typed
      heap. A constructor is called on a new object. *)
  Inductive is_start : state -> Prop :=
  | starting c m h passed :
      In c P -> In m (method_bodies c) ->
      is_typed_heap H h -> have_types H h passed (parameter_slots H (class_name c) m) ->
      is_start (Running h (new_frame (class_name c) m None passed) [])
  | starting_constructor c m h arguments :
      In c P -> In m (method_bodies c) -> starts_uninitialized (class_name c) m = true ->
      is_typed_heap H h ->
      have_types H h arguments
        (argument_slots H (parameters (member_descriptor (declaration m)))) ->
      let this := class_name c in
      let a := next_address h in
      is_start (Running (allocate h (Instance this) (Constructing this))
                  (new_frame this m (Some a) (arguments ++ [Addr a])) []).

  Definition reachable (s : state) : Prop :=
    exists start events, is_start start /\ s = run events start.
End Machine.
