(** A defensive µJVM, which checks each operand as it runs, and when a state of it conforms.

    Klein and Nipkow (5.2) note in a second heap how far an object is initialised. Here the mark is
    on the reference, since one that awaits a constructor never leaves the frames. A constructor
    call makes the caller's copies [Ready] at once: the caller cannot look before the constructor
    returns, and an exception ends the run. *)

From Classproof Require Export Micro.MicroJvm.

Inductive operand := Ready (v : value) | Raw (o : origin) (a : address).

Record frame := Frame {
  running : method bytecode;
  pc : point;
  operands : list operand;
  variables : list (option operand);
  delegated : bool;
}.

Inductive state :=
| Running (h : heap) (f : frame) (callers : list frame)
| Returned (h : heap) (xs : list operand)
| Thrown (x : exception)
| Wrong.

Definition entry_frame (m : method bytecode) (this : operand) (arguments : list operand) : frame :=
  Frame m 0%N [] (map Some (this :: arguments) ++ repeat None (extra_locals (body m))) false.

Definition push (xs : list operand) (f : frame) : frame :=
  Frame (running f) (pc f) (xs ++ operands f) (variables f) (delegated f).

(** The address counts too: an earlier object from the same [New] stays raw. *)
Definition make_ready (o : origin) (a : address) (x : operand) : operand :=
  match x with
  | Raw o' a' => if origin_eq_dec o' o then if a' =? a then Ready (Addr a) else x else x
  | Ready _ => x
  end.

Definition compare_operands (x y : operand) : option bool :=
  match x, y with
  | Ready v, Ready w => are_equal v w
  | Raw _ a, Raw _ b => Some (a =? b)
  | _, _ => None
  end.

Definition or_wrong {A} (found : option A) (next : A -> state) : state :=
  match found with Some a => next a | None => Wrong end.

Definition check (condition : bool) (s : state) : state := if condition then s else Wrong.

Definition dereference (x : operand) (next : address -> state) : state :=
  match x with Ready (Addr a) => next a | Ready Null => Thrown NullPointer | _ => Wrong end.

Section Program.
  Variable P : program bytecode.

  Definition holds (h : heap) (x : operand) (t : type) : bool :=
    match x with Ready v => has_type P h v t | Raw _ _ => false end.

  Definition execute (i : instruction) (h : heap) (f : frame) (callers : list frame) : state :=
    let '(Frame m pc stack variables delegated) := f in
    let go offset stack := Frame m (target m pc offset) stack variables delegated in
    let next h stack := Running h (go 1%Z stack) callers in
    match i, stack with
    | Load n, _ =>
      match nth_error variables n with Some (Some x) => next h (x :: stack) | _ => Wrong end
    | Store n, x :: rest =>
      check (n <? length variables)
        (Running h (Frame m (target m pc 1) rest (update n (Some x) variables) delegated) callers)
    | LitPush v, _ => or_wrong (type_of [] v) (fun _ => next h (Ready v :: stack))
    | New c, _ =>
      let a := length h in
      let new := if has_constructors P then Raw (UnInit c pc) a else Ready (Addr a) in
      check (is_class P c) (next (h ++ [blank P c]) (new :: stack))
    | Getfield field c, owner :: rest =>
      dereference owner (fun a =>
      or_wrong (read_field h a c field) (fun v => next h (Ready v :: rest)))
    | Putfield field c, Ready v :: owner :: rest =>
      or_wrong (declared_field P c field) (fun t => check (has_type P h v t)
      (dereference owner (fun a => or_wrong (write_field h a c field v) (fun h => next h rest))))
    | Checkcast c, Ready ((Null | Addr _) as v) :: _ =>
      check (is_class P c) (if has_type P h v (Class c) then next h stack else Thrown ClassCast)
    | Invoke named n ps, _ =>
      check (negb (n =? init)%string)
      (or_wrong (split_call (holds h) ps stack) (fun '(arguments, receiver, rest) =>
       check match named with Some c => holds h receiver (Class c) | None => true end
       (dereference receiver (fun a =>
        or_wrong (class_at h a) (fun c =>
        or_wrong (find_method P c (n, ps)) (fun '(_, callee) =>
        Running h (entry_frame callee receiver arguments) (go 1%Z rest :: callers)))))))
    | InvokeSpecial c ps, _ =>
      match split_call (holds h) ps stack with
      | Some (arguments, Raw o a, rest) =>
        let after := Frame m (target m pc 1) (map (make_ready o a) rest)
                       (map (option_map (make_ready o a)) variables) (is_this o || delegated) in
        check (may_construct P o c)
          match declared_method P c (init, ps) with
          | Some callee =>
            Running h (entry_frame callee (Raw (PartInit c) a) arguments) (after :: callers)
          | None => check (is_implicit_constructor c ps) (Running h after callers)
          end
      | _ => Wrong
      end
    | Return, _ =>
      let xs := firstn (length (results m)) stack in
      check (implb (is_constructor m) delegated) (check (all2 (holds h) xs (results m))
        match callers with
        | [] => Returned h xs
        | caller :: rest => Running h (push xs caller) rest
        end)
    | Pop, _ :: rest => next h rest
    | Dup, x :: rest => next h (x :: x :: rest)
    | Swap, x :: y :: rest => next h (y :: x :: rest)
    | IAdd, Ready (Intg j) :: Ready (Intg i) :: rest => next h (Ready (wrap (i + j)) :: rest)
    | ISub, Ready (Intg j) :: Ready (Intg i) :: rest => next h (Ready (wrap (i - j)) :: rest)
    | Goto offset, _ => Running h (go offset stack) callers
    | Ifcmpeq offset, x :: y :: rest =>
      or_wrong (compare_operands x y) (fun equal =>
      Running h (go (if equal then offset else 1%Z) rest) callers)
    | _, _ => Wrong
    end.

  (** A final state stays as it is. *)
  Definition next_state (s : state) : state :=
    match s with
    | Running h f callers =>
      or_wrong (instruction_at (running f) (pc f)) (fun i => execute i h f callers)
    | _ => s
    end.

  Definition run (steps : nat) (s : state) : state := Nat.iter steps next_state s.

  (** A call from outside, of any method or constructor, with operands of the types it declares. *)
  Inductive is_start : state -> Prop :=
  | starts h c m a arguments :
      heap_conforms P h -> In m (methods_of P c) -> has_type P h (Addr a) (Class c) = true ->
      all2 (holds h) arguments (parameters m) = true ->
      let this := if is_constructor m then Raw (PartInit c) a else Ready (Addr a) in
      is_start (Running h (entry_frame m this arguments) []).

  (** * Conformance *)

  (** Within a frame, all slots of one origin hold the same object, which [alias] gives. *)
  Definition fits (h : heap) (alias : origin -> address) (x : operand) (s : slot) : Prop :=
    match s with
    | Init t => holds h x t = true
    | Pending o =>
      x = Raw o (alias o) /\ has_type P h (Addr (alias o)) (Class (origin_class o)) = true
    end.

  Definition fits_register h alias (x : option operand) (r : err slot) : Prop :=
    match x, r with _, Err => True | Some x, OK s => fits h alias x s | None, _ => False end.

  (** The frame holds what a typing of its method says it does. *)
  Definition can_run (h : heap) (f : frame) : Prop :=
    exists types alias s,
      is_stable P (running f) types /\ allows P types (pc f) s /\
      Forall2 (fits h alias) (operands f) (stack s) /\
      Forall2 (fits_register h alias) (variables f) (registers s) /\ delegated f = has_delegated s.

  (** And each caller will, whenever its callee returns with what it has promised. *)
  Fixpoint wait_for (h : heap) (callee : method bytecode) (callers : list frame) : Prop :=
    match callers with
    | [] => True
    | f :: rest =>
      (forall h' xs, extends h h' -> all2 (holds h') xs (results callee) = true ->
         can_run h' (push xs f)) /\
      wait_for h (running f) rest
    end.

  Definition conforms (s : state) : Prop :=
    match s with
    | Running h f callers => heap_conforms P h /\ can_run h f /\ wait_for h (running f) callers
    | Returned h _ => heap_conforms P h
    | Thrown _ => True
    | Wrong => False
    end.
End Program.
