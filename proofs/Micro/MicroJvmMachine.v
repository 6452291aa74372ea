(** A defensive µJVM, which checks each operand as it runs, and when a state of it conforms.

    Klein and Nipkow (5.2) note in a second heap how far an object is initialised. Here the mark is
    on the reference, since one that awaits a constructor never leaves the frames. A constructor
    call makes the caller's copies [Initialized] at once: the caller cannot look before the
    constructor returns, and an exception ends the run. *)

From Classproof Require Export Micro.MicroJvm.

Inductive operand := Initialized (v : value) | Uninitialized (o : uninit_type) (a : address).

Record frame := Frame {
  current_method : method bytecode;
  pc : point;
  operands : list operand;
  variables : list (option operand);
  has_called_init : bool;
}.

Inductive jvm_state :=
| Running (h : heap) (f : frame) (callers : list frame)
| Returned (h : heap) (xs : list operand)
| Thrown (x : exception)
| Wrong.

Definition entry_frame (m : method bytecode) (this : operand) (arguments : list operand) : frame :=
  Frame m 0%N [] (map Some (this :: arguments) ++ repeat None (extra_locals (body m))) false.

Definition push (xs : list operand) (f : frame) : frame :=
  Frame (current_method f) (pc f) (xs ++ operands f) (variables f) (has_called_init f).

(** Marks an operand as initialised if it has the type [o] and the address [a]. An earlier object
    from the same [New] stays uninitialised. *)
Definition mark_initialized (o : uninit_type) (a : address) (x : operand) : operand :=
  match x with
  | Uninitialized o' a' =>
    if uninit_type_eq_dec o' o then if a' =? a then Initialized (Addr a) else x else x
  | Initialized _ => x
  end.

Definition compare_operands (x y : operand) : option bool :=
  match x, y with
  | Initialized v, Initialized w => are_equal v w
  | Uninitialized _ a, Uninitialized _ b => Some (a =? b)
  | _, _ => None
  end.

Definition or_wrong {A} (found : option A) (next : A -> jvm_state) : jvm_state :=
  match found with Some a => next a | None => Wrong end.

Definition check (condition : bool) (s : jvm_state) : jvm_state := if condition then s else Wrong.

Definition dereference (x : operand) (next : address -> jvm_state) : jvm_state :=
  match x with
  | Initialized (Addr a) => next a
  | Initialized Null => Thrown NullPointer
  | _ => Wrong
  end.

Section Program.
  Variable P : program bytecode.

  Definition operand_has_type (h : heap) (x : operand) (t : type) : bool :=
    match x with Initialized v => has_type P h v t | Uninitialized _ _ => false end.

  Definition execute (i : instruction) (h : heap) (f : frame) (callers : list frame) : jvm_state :=
    let '(Frame m pc stack variables delegated) := f in
    let go offset stack := Frame m (target m pc offset) stack variables delegated in
    let next h stack := Running h (go 1%Z stack) callers in
    match i, stack with
    | Load n, _ =>
      match nth_error variables n with Some (Some x) => next h (x :: stack) | _ => Wrong end
    | Store n, x :: rest =>
      check (n <? length variables)
        (Running h (Frame m (target m pc 1) rest (update n (Some x) variables) delegated) callers)
    | LitPush v, _ => or_wrong (type_of [] v) (fun _ => next h (Initialized v :: stack))
    | New c, _ =>
      let a := length h in
      let new :=
        if has_constructors P then Uninitialized (UnInit c pc) a else Initialized (Addr a) in
      check (is_class P c) (next (h ++ [blank P c]) (new :: stack))
    | Getfield field c, owner :: rest =>
      dereference owner (fun a =>
      or_wrong (read_field h a c field) (fun v => next h (Initialized v :: rest)))
    | Putfield field c, Initialized v :: owner :: rest =>
      or_wrong (declared_field P c field) (fun t => check (has_type P h v t)
      (dereference owner (fun a => or_wrong (write_field h a c field v) (fun h => next h rest))))
    | Checkcast c, Initialized ((Null | Addr _) as v) :: _ =>
      check (is_class P c) (if has_type P h v (Class c) then next h stack else Thrown ClassCast)
    | Invoke named n ps, _ =>
      check (negb (n =? init)%string)
      (or_wrong (split_call (operand_has_type h) ps stack) (fun '(arguments, receiver, rest) =>
       check match named with Some c => operand_has_type h receiver (Class c) | None => true end
       (dereference receiver (fun a =>
        or_wrong (class_at h a) (fun c =>
        or_wrong (find_method P c (n, ps)) (fun '(_, callee) =>
        Running h (entry_frame callee receiver arguments) (go 1%Z rest :: callers)))))))
    | InvokeSpecial c ps, _ =>
      match split_call (operand_has_type h) ps stack with
      | Some (arguments, Uninitialized o a, rest) =>
        let after := Frame m (target m pc 1) (map (mark_initialized o a) rest)
                       (map (option_map (mark_initialized o a)) variables)
                       (is_this o || delegated) in
        check (may_call_init P o c)
          match declared_method P c (init, ps) with
          | Some callee =>
            Running h (entry_frame callee (Uninitialized (PartInit c) a) arguments)
              (after :: callers)
          | None => check (is_implicit_constructor c ps) (Running h after callers)
          end
      | _ => Wrong
      end
    | Return, _ =>
      let xs := firstn (length (results m)) stack in
      check (implb (is_constructor m) delegated) (check (all2 (operand_has_type h) xs (results m))
        match callers with
        | [] => Returned h xs
        | caller :: rest => Running h (push xs caller) rest
        end)
    | Pop, _ :: rest => next h rest
    | Dup, x :: rest => next h (x :: x :: rest)
    | Swap, x :: y :: rest => next h (y :: x :: rest)
    | IAdd, Initialized (Intg j) :: Initialized (Intg i) :: rest =>
      next h (Initialized (wrap (i + j)) :: rest)
    | ISub, Initialized (Intg j) :: Initialized (Intg i) :: rest =>
      next h (Initialized (wrap (i - j)) :: rest)
    | Goto offset, _ => Running h (go offset stack) callers
    | Ifcmpeq offset, x :: y :: rest =>
      or_wrong (compare_operands x y) (fun equal =>
      Running h (go (if equal then offset else 1%Z) rest) callers)
    | _, _ => Wrong
    end.

  (** Runs one instruction. A final state stays as it is. *)
  Definition next_state (s : jvm_state) : jvm_state :=
    match s with
    | Running h f callers =>
      or_wrong (instruction_at (current_method f) (pc f)) (fun i => execute i h f callers)
    | _ => s
    end.

  Definition run (steps : nat) (s : jvm_state) : jvm_state := Nat.iter steps next_state s.

  (** A run starts with a call of any method or constructor, with operands of the types it
      declares. *)
  Inductive is_start : jvm_state -> Prop :=
  | starts h c m a arguments :
      heap_conforms P h -> In m (methods_of P c) -> has_type P h (Addr a) (Class c) = true ->
      all2 (operand_has_type h) arguments (parameters m) = true ->
      let this := if is_constructor m then Uninitialized (PartInit c) a else Initialized (Addr a) in
      is_start (Running h (entry_frame m this arguments) []).

  (** * Conformance *)

  (** The type [s] approximates the operand [x]. Within a frame, all slots of one uninitialised type
      hold the same object, which [alias] gives. *)
  Definition approx_val (h : heap) (alias : uninit_type -> address) (x : operand) (s : init_type)
      : Prop :=
    match s with
    | Init t => operand_has_type h x t = true
    | NotInit o =>
      x = Uninitialized o (alias o) /\ has_type P h (Addr (alias o)) (Class (uninit_class o)) = true
    end.

  Definition approx_register h alias (x : option operand) (r : err init_type) : Prop :=
    match x, r with _, Err => True | Some x, OK s => approx_val h alias x s | None, _ => False end.

  (** A frame is correct if it holds what a typing of its method says it does. *)
  Definition correct_frame (h : heap) (f : frame) : Prop :=
    exists types alias s,
      is_stable P (current_method f) types /\ assignable_at P types (pc f) s /\
      Forall2 (approx_val h alias) (operands f) (stack s) /\
      Forall2 (approx_register h alias) (variables f) (registers s) /\
      has_called_init f = init_called s.

  (** Each caller's frame will be correct once its callee returns values of the declared types. *)
  Fixpoint correct_callers (h : heap) (callee : method bytecode) (callers : list frame) : Prop :=
    match callers with
    | [] => True
    | f :: rest =>
      (forall h' xs, heap_extends h h' -> all2 (operand_has_type h') xs (results callee) = true ->
         correct_frame h' (push xs f)) /\
      correct_callers h (current_method f) rest
    end.

  Definition conforms (s : jvm_state) : Prop :=
    match s with
    | Running h f callers =>
      heap_conforms P h /\ correct_frame h f /\ correct_callers h (current_method f) callers
    | Returned h _ => heap_conforms P h
    | Thrown _ => True
    | Wrong => False
    end.
End Program.
