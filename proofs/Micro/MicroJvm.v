(** The µJVM's instructions and typing rules (Nipkow, von Oheimb and Pusch, 6.2; Klein and Nipkow,
    4.3 and 5.3). A program without constructors is one of Klein and Nipkow's section 4, where [New]
    gives an object that is ready for use. The depth of the stack is not limited. *)

From Classproof Require Export Micro.Skeleton Dataflow.Table Dataflow.TopAndBottom.

Inductive instruction :=
| Load (n : nat)
| Store (n : nat)
| LitPush (v : value)
| New (c : name)
| Getfield (f c : name)
| Putfield (f c : name)
| Checkcast (c : name)
| Invoke (c : option name) (m : name) (ps : list type) (* the earlier paper names no class *)
| InvokeSpecial (c : name) (ps : list type)            (* a call of [init] *)
| Return
| Pop | Dup | Swap
| IAdd | ISub
| Goto (offset : Z)
| Ifcmpeq (offset : Z).

Record bytecode := Bytecode { extra_locals : nat; code : list instruction }.

Definition init : name := "init"%string.
Definition is_constructor (m : method bytecode) : bool := (method_name m =? init)%string.
Definition results (m : method bytecode) : list type := if is_constructor m then [] else [result m].

Definition instruction_at (m : method bytecode) (pc : point) : option instruction :=
  nth_error (code (body m)) (N.to_nat pc).

(** A jump out of the code, on either side, goes to its end, where there is no instruction. *)
Definition target (m : method bytecode) (pc : point) (offset : Z) : point :=
  let goal := (Z.of_N pc + offset)%Z in
  let limit := N.of_nat (length (code (body m))) in
  if (goal <? 0)%Z then limit else N.min (Z.to_N goal) limit.

(** * State types *)

(** This is the type of an object whose constructor is yet to be called. *)
Inductive uninit_type :=
| UnInit (c : name) (pc : point) (* from the [New] at [pc] *)
| PartInit (c : name).           (* as [this], in a constructor of [c] *)

Inductive init_type := Init (t : type) | NotInit (o : uninit_type).

Record state_type := StateType {
  stack : list init_type;
  registers : list (err init_type);
  (** This flag is set once a constructor has been called on [this]. *)
  init_called : bool;
}.

Definition uninit_class (o : uninit_type) : name := match o with UnInit c _ | PartInit c => c end.
Definition is_this (o : uninit_type) : bool := match o with PartInit _ => true | _ => false end.

Definition uninit_type_eq_dec (a b : uninit_type) : {a = b} + {a <> b}.
Proof. decide equality; auto using N.eq_dec, string_dec. Defined.

Definition init_type_eq_dec (a b : init_type) : {a = b} + {a <> b}.
Proof. decide equality; auto using type_eq_dec, uninit_type_eq_dec. Defined.

(** Splits a stack into the arguments of a call, the receiver under them, and the rest. *)
Definition split_call {A} (passes : A -> type -> bool) (ps : list type) (stack : list A) :=
  let arguments := rev (firstn (length ps) stack) in
  match skipn (length ps) stack with
  | receiver :: rest => if all2 passes arguments ps then Some (arguments, receiver, rest) else None
  | [] => None
  end.

Definition provided {A} (condition : bool) (o : option A) := if condition then o else None.

Section Program.
  Variable P : program bytecode.

  Definition has_constructors : bool :=
    existsb (fun '(_, k) => existsb is_constructor (methods k)) P.

  Definition is_implicit_constructor (c : name) (ps : list type) : bool :=
    match ps with [] => (c =? object)%string | _ => false end.

  Definition constructor_exists (c : name) (ps : list type) : bool :=
    if declared_method P c (init, ps) then true else is_implicit_constructor c ps.

  (** A new object takes a constructor of its class. [this] may also take one of the direct
      superclass. *)
  Definition may_call_init (o : uninit_type) (c : name) : bool :=
    (uninit_class o =? c)%string ||
    is_this o && match lookup (uninit_class o) P with
                 | Some k => (superclass k =? c)%string
                 | None => false
                 end.

  Definition init_type_le (s t : init_type) : bool :=
    match s, t with
    | Init s, Init t => widens P s t
    | NotInit o, NotInit o' => if uninit_type_eq_dec o o' then true else false
    | _, _ => false
    end.

  Definition register_le (r r' : err init_type) : Prop :=
    match r, r' with _, Err => True | OK s, OK t => init_type_le s t = true | _, _ => False end.

  Definition state_le (s t : state_type) : Prop :=
    Forall2 (fun a b => init_type_le a b = true) (stack s) (stack t) /\
    Forall2 register_le (registers s) (registers t) /\ init_called s = init_called t.

  (** * The rules *)

  Definition widens_to (s : init_type) (t : type) : bool := init_type_le s (Init t).

  Definition is_init_reference (s : init_type) : bool :=
    match s with Init t => is_reference t | NotInit _ => false end.

  Definition comparable (s t : init_type) : bool :=
    if init_type_eq_dec s t then true else is_init_reference s && is_init_reference t.

  Definition forget (o : uninit_type) (r : err init_type) : err init_type :=
    match r with OK s => if init_type_eq_dec s (NotInit o) then Err else r | Err => Err end.

  Definition initialize (o : uninit_type) (s : init_type) : init_type :=
    if init_type_eq_dec s (NotInit o) then Init (Class (uninit_class o)) else s.

  Definition initialize_register (o : uninit_type) (r : err init_type) : err init_type :=
    match r with OK s => OK (initialize o s) | Err => Err end.

  (** Gives the type that a call leaves on the stack, or [None] if the method is absent or the
      receiver is wrong. *)
  Definition call_result (c : name) (s : signature) (receiver : init_type) : option init_type :=
    match find_method P c s with
    | Some (_, callee) => provided (widens_to receiver (Class c)) (Some (Init (result callee)))
    | None => None
    end.

  (** Gives the relative offset and state type of each successor, or [None] if the instruction does
      not apply. *)
  Definition effect (m : method bytecode) (pc : point) (i : instruction) (s : state_type)
      : option (list (Z * state_type)) :=
    let '(StateType stack registers delegated) := s in
    let go offset stack := (offset, StateType stack registers delegated) in
    let next stack := Some [go 1%Z stack] in
    match i, stack with
    | Load n, _ =>
      match nth_error registers n with Some (OK t) => next (t :: stack) | _ => None end
    | Store n, t :: rest =>
      provided (n <? length registers)
        (Some [(1%Z, StateType rest (update n (OK t) registers) delegated)])
    | LitPush v, _ => match type_of [] v with Some t => next (Init t :: stack) | None => None end
    | New c, _ =>
      let o := UnInit c pc in
      provided (is_class P c)
        (if has_constructors then
           (* Two objects of one [New] could not be told apart. *)
           provided (forallb (fun t => negb (init_type_le t (NotInit o))) stack)
             (Some [(1%Z, StateType (NotInit o :: stack) (map (forget o) registers) delegated)])
         else next (Init (Class c) :: stack))
    | Getfield f c, owner :: rest =>
      match declared_field P c f with
      | Some t => provided (widens_to owner (Class c)) (next (Init t :: rest))
      | None => None
      end
    | Putfield f c, new :: owner :: rest =>
      match declared_field P c f with
      | Some t => provided (widens_to new t) (provided (widens_to owner (Class c)) (next rest))
      | None => None
      end
    | Checkcast c, t :: rest =>
      provided (is_class P c) (provided (is_init_reference t) (next (Init (Class c) :: rest)))
    | Invoke named n ps, _ =>
      provided (negb (n =? init)%string)
        match split_call widens_to ps stack with
        | Some (_, receiver, rest) =>
          match named, receiver with
          | Some c, _ | None, Init (Class c) =>
            match call_result c (n, ps) receiver with Some t => next (t :: rest) | None => None end
          | None, Init NullType => Some []
          | None, _ => None
          end
        | None => None
        end
    | InvokeSpecial c ps, _ =>
      match split_call widens_to ps stack with
      | Some (_, NotInit o, rest) =>
        provided (may_call_init o c && constructor_exists c ps && negb (is_this o && delegated))
          (Some [(1%Z, StateType (map (initialize o) rest) (map (initialize_register o) registers)
                         (is_this o || delegated))])
      | _ => None
      end
    | Return, _ =>
      provided (implb (is_constructor m) delegated)
        (provided (all2 widens_to (firstn (length (results m)) stack) (results m)) (Some []))
    | Pop, _ :: rest => next rest
    | Dup, t :: rest => next (t :: t :: rest)
    | Swap, t :: u :: rest => next (u :: t :: rest)
    | (IAdd | ISub), t :: u :: rest =>
      provided (widens_to t Int) (provided (widens_to u Int) (next (Init Int :: rest)))
    | Goto offset, _ => Some [go offset stack]
    | Ifcmpeq offset, t :: u :: rest =>
      provided (comparable t u) (Some [go 1%Z rest; go offset rest])
    | _, _ => None
    end.

  (** * Well-typed methods *)

  Definition start_type (c : name) (m : method bytecode) : state_type :=
    let this := if is_constructor m then NotInit (PartInit c) else Init (Class c) in
    StateType []
      (map OK (this :: map Init (parameters m)) ++ repeat Err (extra_locals (body m)))
      false.

  (** A method type gives a state type for each instruction, or [None] where control never comes. *)
  Definition method_type := point -> option state_type.

  Definition assignable_at (types : method_type) (pc : point) (s : state_type) : Prop :=
    exists t, types pc = Some t /\ state_le s t.

  Definition is_stable (m : method bytecode) (types : method_type) : Prop :=
    forall pc s, types pc = Some s ->
    exists i moves, instruction_at m pc = Some i /\ effect m pc i s = Some moves /\
      Forall (fun '(offset, t) => assignable_at types (target m pc offset) t) moves.

  Definition well_typed_method (c : name) (m : method bytecode) : Prop :=
    exists types, assignable_at types 0%N (start_type c m) /\ is_stable m types.
End Program.
