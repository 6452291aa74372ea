(** µJava (Nipkow, von Oheimb and Pusch, 5), with [+], [-] and [==]: its syntax, typing rules and
    big-step semantics. The semantics is an evaluator with fuel. It runs ill-typed programs too, and
    answers [Stuck] where the paper's rules would leave the result unspecified. *)

From Classproof Require Export Micro.Skeleton.

(** * Syntax

    The annotations are the paper's: the class that declares a field, and the parameter types of the
    method that overloading has chosen. The typing rules check them. *)

Inductive operator := Plus | Minus | Equals.

Inductive expression :=
| New (c : name)
| Cast (t : type) (e : expression)
| Literal (v : value)
| Local (x : name)
| Assign (x : name) (e : expression)
| Field (declaring : name) (e : expression) (f : name)
| AssignField (declaring : name) (e : expression) (f : name) (new : expression)
| Call (e : expression) (m : name) (chosen : list type) (arguments : list expression)
| Binary (op : operator) (a b : expression).

Inductive statement :=
| Skip
| Expr (e : expression)
| Sequence (first second : statement)
| If (e : expression) (yes no : statement)
| While (e : expression) (repeated : statement).

Record java_body := Source {
  parameter_names : list name;
  local_variables : list (name * type);
  block : statement;
  result_expression : expression;
}.

Definition this : name := "this"%string.

Definition variable_names (b : java_body) : list name :=
  this :: parameter_names b ++ map fst (local_variables b).

Definition environment := list (name * type).

Record java_state := State { heap_of : heap; locals : list (name * value) }.

Inductive outcome (A : Type) :=
| Normal (a : A) (s : java_state)
| Thrown (x : exception) (s : java_state)
| Stuck
| OutOfFuel.

Arguments Normal {A}.
Arguments Thrown {A}.
Arguments Stuck {A}.
Arguments OutOfFuel {A}.

(** Runs [next] after a normal outcome. Any other outcome, such as an exception, propagates. *)
Definition bind {A B} (o : outcome A) (next : A -> java_state -> outcome B) : outcome B :=
  match o with
  | Normal a s => next a s
  | Thrown x s => Thrown x s
  | Stuck => Stuck
  | OutOfFuel => OutOfFuel
  end.

Local Notation "'do' a , s <- o ; next" := (bind o (fun a s => next))
  (at level 200, a name, s name, o at level 100, next at level 200).

Section Program.
  Variable P : program java_body.

  (** * Overloading (5.5.4) *)

  Definition visible_methods (c : name) : list (name * method java_body) :=
    flat_map (fun s => match find_method P c s with Some found => [found] | None => [] end)
      (nodup signature_eq_dec (map signature_of (flat_map (methods_of P) (superclass_chain P c)))).

  Definition applicable (c m : name) (arguments : list type) : list (name * method java_body) :=
    filter (fun '(_, n) => (method_name n =? m)%string && all2 (widens P) arguments (parameters n))
      (visible_methods c).

  Definition more_specific (x y : name * method java_body) : bool :=
    is_subclass P (fst x) (fst y) && all2 (widens P) (parameters (snd x)) (parameters (snd y)).

  Definition max_spec (c m : name) (arguments : list type) : list (name * method java_body) :=
    let all := applicable c m arguments in
    filter (fun x => forallb (fun y => implb (more_specific y x) (more_specific x y)) all) all.

  (** * Typing (5.5.3, 5.6.3) *)

  Definition is_castable (s t : type) : bool := widens P s t || widens P t s.

  Inductive typed (E : environment) : expression -> type -> Prop :=
  | typed_new c : is_class P c = true -> typed E (New c) (Class c)
  | typed_cast e s t :
      typed E e s -> is_type P t = true -> is_castable s t = true -> typed E (Cast t e) t
  | typed_literal v t : type_of [] v = Some t -> typed E (Literal v) t
  | typed_local x t : lookup x E = Some t -> typed E (Local x) t
  | typed_assign x e s t :
      x <> this -> lookup x E = Some t -> typed E e s -> widens P s t = true ->
      typed E (Assign x e) t
  | typed_field e c f d t :
      typed E e (Class c) -> find_field P c f = Some (d, t) -> typed E (Field d e f) t
  | typed_assign_field e c f d t new s :
      typed E e (Class c) -> find_field P c f = Some (d, t) -> typed E new s ->
      widens P s t = true -> typed E (AssignField d e f new) t
  | typed_call e c m arguments ts d chosen ps t :
      typed E e (Class c) -> Forall2 (typed E) arguments ts -> max_spec c m ts = [(d, chosen)] ->
      parameters chosen = ps -> result chosen = t -> typed E (Call e m ps arguments) t
  | typed_equals a b s t :
      typed E a s -> typed E b t -> is_castable s t = true -> s <> Void ->
      typed E (Binary Equals a b) Boolean
  | typed_arithmetic op a b :
      op <> Equals -> typed E a Int -> typed E b Int -> typed E (Binary op a b) Int.

  Inductive well_typed (E : environment) : statement -> Prop :=
  | typed_skip : well_typed E Skip
  | typed_expr e t : typed E e t -> well_typed E (Expr e)
  | typed_sequence a b : well_typed E a -> well_typed E b -> well_typed E (Sequence a b)
  | typed_if e a b :
      typed E e Boolean -> well_typed E a -> well_typed E b -> well_typed E (If e a b)
  | typed_while e a : typed E e Boolean -> well_typed E a -> well_typed E (While e a).

  Definition environment_of (c : name) (m : method java_body) : environment :=
    combine (variable_names (body m))
      (Class c :: parameters m ++ map snd (local_variables (body m))).

  Record well_typed_method (c : name) (m : method java_body) : Prop := {
    parameters_named : length (parameter_names (body m)) = length (parameters m);
    variables_distinct : distinct string_dec (variable_names (body m)) = true;
    variable_types_exist : forallb (is_type P) (map snd (local_variables (body m))) = true;
    block_typed : well_typed (environment_of c m) (block (body m));
    result_typed :
      exists t,
        typed (environment_of c m) (result_expression (body m)) t /\ widens P t (result m) = true;
  }.

  (** * Evaluation (5.7) *)

  Definition or_stuck {A B} (found : option A) (next : A -> outcome B) : outcome B :=
    match found with Some a => next a | None => Stuck end.

  Definition dereference {A} (v : value) (s : java_state) (next : address -> outcome A)
      : outcome A :=
    match v with Addr a => next a | Null => Thrown NullPointer s | _ => Stuck end.

  Definition cast (t : type) (v : value) (s : java_state) : outcome value :=
    if has_type P (heap_of s) v t then Normal v s else
    match v with Addr _ => if is_reference t then Thrown ClassCast s else Stuck | _ => Stuck end.

  Definition apply_operator (op : operator) (v w : value) : option value :=
    match op, v, w with
    | Equals, _, _ => option_map Bool (are_equal v w)
    | Plus, Intg i, Intg j => Some (wrap (i + j))
    | Minus, Intg i, Intg j => Some (wrap (i - j))
    | _, _, _ => None
    end.

  Fixpoint evaluate_list (run : expression -> java_state -> outcome value) (es : list expression)
      (s : java_state)
      : outcome (list value) :=
    match es with
    | [] => Normal [] s
    | e :: es => do v, s <- run e s; do vs, s <- evaluate_list run es s; Normal (v :: vs) s
    end.

  Definition entry_locals (b : java_body) (receiver : value) (arguments : list value) :=
    combine (variable_names b)
      (receiver :: arguments ++ map default (map snd (local_variables b))).

  (** However a call ends, the caller has its own variables back. *)
  Definition restore_locals (caller : java_state) (o : outcome value) : outcome value :=
    match o with
    | Normal v s => Normal v (State (heap_of s) (locals caller))
    | Thrown x s => Thrown x (State (heap_of s) (locals caller))
    | _ => o
    end.

  Fixpoint evaluate (fuel : nat) (e : expression) (s : java_state) : outcome value :=
    match fuel with 0 => OutOfFuel | S fuel =>
    match e with
    | New c => Normal (Addr (length (heap_of s))) (State (heap_of s ++ [blank P c]) (locals s))
    | Cast t e => do v, s <- evaluate fuel e s; cast t v s
    | Literal v => Normal v s
    | Local x => or_stuck (lookup x (locals s)) (fun v => Normal v s)
    | Assign x e =>
      do v, s <- evaluate fuel e s;
      or_stuck (lookup x (locals s)) (fun _ => Normal v (State (heap_of s) ((x, v) :: locals s)))
    | Field c e f =>
      do target, s <- evaluate fuel e s;
      dereference target s (fun a => or_stuck (read_field (heap_of s) a c f) (fun v => Normal v s))
    | AssignField c e f new =>
      do target, s <- evaluate fuel e s;
      do v, s <- evaluate fuel new s;
      dereference target s (fun a =>
      or_stuck (write_field (heap_of s) a c f v) (fun h => Normal v (State h (locals s))))
    | Call e m chosen arguments =>
      do target, s <- evaluate fuel e s;
      do vs, s <- evaluate_list (evaluate fuel) arguments s;
      dereference target s (fun a =>
      or_stuck (class_at (heap_of s) a) (fun c =>
      or_stuck (find_method P c (m, chosen)) (fun '(_, callee) =>
      let b := body callee in
      if length vs =? length (parameter_names b) then
        let entry := State (heap_of s) (entry_locals b target vs) in
        restore_locals s
          (do _, s <- execute fuel (block b) entry; evaluate fuel (result_expression b) s)
      else Stuck)))
    | Binary op a b =>
      do v, s <- evaluate fuel a s;
      do w, s <- evaluate fuel b s;
      or_stuck (apply_operator op v w) (fun u => Normal u s)
    end end

  with execute (fuel : nat) (c : statement) (s : java_state) : outcome unit :=
    match fuel with 0 => OutOfFuel | S fuel =>
    match c with
    | Skip => Normal tt s
    | Expr e => do _, s <- evaluate fuel e s; Normal tt s
    | Sequence a b => do _, s <- execute fuel a s; execute fuel b s
    | If e yes no =>
      do v, s <- evaluate fuel e s;
      match v with Bool b => execute fuel (if b then yes else no) s | _ => Stuck end
    | While e repeated => execute fuel (If e (Sequence repeated c) Skip) s
    end end.

  (** * Conformance (5.8) *)

  Definition conforms (E : environment) (s : java_state) : Prop :=
    heap_conforms P (heap_of s) /\
    forall x t, lookup x E = Some t ->
    exists v, lookup x (locals s) = Some v /\ has_type P (heap_of s) v t = true.

  (** An outcome is safe if it is not [Stuck], its state conforms and extends the heap of [s], and a
      normal result is [good] in the final heap. *)
  Definition is_safe {A} (E : environment) (s : java_state) (good : heap -> A -> Prop)
      (o : outcome A) :=
    match o with
    | Normal a s' => conforms E s' /\ heap_extends (heap_of s) (heap_of s') /\ good (heap_of s') a
    | Thrown _ s' => conforms E s' /\ heap_extends (heap_of s) (heap_of s')
    | Stuck => False
    | OutOfFuel => True
    end.
End Program.
