(** The rule of each instruction, and what it means for a method to be well typed (JVMS 4.10.1;
    Klein and Nipkow, 4.3.2 and 5.3). Everything else is proved about [well_typed]. *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Types.

(** * The types that an instruction expects of its operands *)

Inductive expected_type := AssignableTo (t : verification_type) | Either (a b : expected_type).

Fixpoint matches (t : verification_type) (d : expected_type) : Prop :=
  match d with AssignableTo u => t <: u | Either a b => matches t a \/ matches t b end.

Definition expect_int := AssignableTo (Num Int).
Definition expect_object := AssignableTo (Ref []).
Definition expect_numeric (n : numeric_type) := map AssignableTo (numeric_slots n).
Definition expect_primitive_array (p : primitive) := AssignableTo (Ref [PrimitiveArray p]).

Definition expect_array_of (e : array_kind) : expected_type :=
  match e with
  | References => AssignableTo (Ref [ArrayOf])
  | Primitives Byte => Either (expect_primitive_array Byte) (expect_primitive_array Boolean)
  | Primitives p => expect_primitive_array p
  end.

Definition expect_array : expected_type :=
  fold_right (fun p => Either (expect_primitive_array p)) (expect_array_of References)
    [Number Int; Byte; Char; Number Long; Number Double; Number Float; Short; Boolean].

Definition expect_if_operands (t : if_operands) : list expected_type :=
  match t with
  | OneInt => [expect_int]
  | TwoInts => [expect_int; expect_int]
  | OneReference => [expect_object]
  | TwoReferences => [expect_object; expect_object]
  end.

(** * Slots, whatever they hold *)

Definition kind_size (k : kind) : nat :=
  match k with Numeric n => if is_category2 n then 2 else 1 | Reference => 1 end.

(** Gives the [n] locals from index [i] on, in the order that they would have on the stack. *)
Definition get_locals {A} (i n : nat) (l : list A) : list A := rev (firstn n (skipn i l)).

Definition set_locals {A} (i : nat) (new l : list A) : list A :=
  firstn i l ++ rev new ++ skipn (i + length new) l.

(** The slots hold exactly one value of this kind. *)
Inductive has_kind : kind -> list verification_type -> Prop :=
| has_kind_numeric n : has_kind (Numeric n) (numeric_slots n)
| has_kind_null : has_kind Reference [Null]
| has_kind_object p : has_kind Reference [Ref p]
| has_kind_uninitialized o : has_kind Reference [Uninit o].

(** The slots hold usable values only, and no long or double is cut in two. *)
Inductive whole_values : list verification_type -> Prop :=
| whole_nil : whole_values []
| whole_value k value rest : has_kind k value -> whole_values rest -> whole_values (value ++ rest).

Definition substitute (o : uninit_type) (new : verification_type)
    : list verification_type -> list verification_type :=
  map (fun t => match t with Uninit o' => if uninit_type_eq_dec o' o then new else t | _ => t end).

Definition class_of (o : uninit_type) : name :=
  match o with Uninitialized _ c | UninitializedThis c => c end.

Definition kind_of (t : type) : kind :=
  match t with Prim p => Numeric (computational_type p) | _ => Reference end.

Fixpoint dimensions (t : type) : nat := match t with Array t => S (dimensions t) | _ => 0 end.

(** Gives the type that [aaload] takes from an array. On [null] it throws, so that result may have
    the least type there is. *)
Definition component_type (array : verification_type) : option verification_type :=
  match array with Null => Some Null | Ref (ArrayOf :: p) => Some (Ref p) | _ => None end.

Definition constructor_ref (c : name) (ps : list type) : member_ref descriptor :=
  {| owner := ClassType c; ref_name := constructor;
     ref_descriptor := {| parameters := ps; result := None |} |}.

(** * Code *)

(** Gives the instruction at [pc] and the offset of the next, in code that starts at [here]. *)
Fixpoint instruction_from (here : offset) (c : list (instruction * positive)) (pc : offset)
  : option (instruction * offset) :=
  match c with
  | [] => None
  | (i, size) :: rest =>
    let next := (here + Npos size)%N in
    if (here =? pc)%N then Some (i, next) else instruction_from next rest pc
  end.

Definition instruction_at (m : method_body) := instruction_from 0%N (code m).

(** Lists the offsets that may run after an instruction, apart from exception handlers. *)
Definition successors (i : instruction) (next : offset) : list offset :=
  match i with
  | If _ target => [next; target]
  | Goto target => [target]
  | Switch default cases => default :: cases
  | Return _ | Throw => []
  | _ => [next]
  end.

Definition covers (pc : offset) (h : handler) : bool := (start_pc h <=? pc)%N && (pc <? end_pc h)%N.

Section Method.
  (** The rules below are for the method [m] of the class [this]. *)
  Variables (H : hierarchy) (this : name) (m : method_body).

  (** * Instructions that only take operands and leave results *)

  (** A receiver must be of the member's owner, or of the current class if the protected check
      applies. *)
  Definition expect_receiver {D} (sort : member_kind D) (r : member_ref D) : expected_type :=
    AssignableTo (if needs_protected_check H sort this r
                  then class_type H this else Ref (path_of H (owner r))).

  (** The receiver of [Object.clone] may also be any array, since [clone] is public in arrays. *)
  Definition expect_virtual_receiver (r : member_ref descriptor) : expected_type :=
    match owner r with
    | ClassType c =>
      if (c =? object)%string && (ref_name r =? "clone")%string
      then Either (expect_receiver method_kind r) expect_array else expect_receiver method_kind r
    | _ => expect_receiver method_kind r
    end.

  Definition is_own_field (f : member_ref type) : bool :=
    match owner f, declared_member H field_kind (ref_name f) (ref_descriptor f) this with
    | ClassType c, Some _ => (c =? this)%string
    | _, _ => false
    end.

  (** Before it calls [super()], a constructor may set the fields that its own class declares. *)
  Definition expect_putfield_receiver (f : member_ref type) : expected_type :=
    if is_own_field f
    then Either (expect_receiver field_kind f) (AssignableTo (Uninit (UninitializedThis this)))
    else expect_receiver field_kind f.

  Definition expect_value (t : type) : list expected_type := map AssignableTo (slots H t).
  Definition expect_arguments (ps : list type) : list expected_type :=
    map AssignableTo (argument_slots H ps).

  Notation "operands ==> results" := (Some (operands, results)) (at level 90).
  Notation "'provided' condition ',' outcome" :=
    (if condition then outcome else None) (at level 100, condition at level 99, only parsing).

  Definition invoke_transition (r : member_ref descriptor) (receiver : list expected_type) :=
    provided negb (ref_name r =? constructor)%string,
    expect_arguments (parameters (ref_descriptor r)) ++ receiver ==>
      result_slots H (result (ref_descriptor r)).

  Definition type_transition (i : instruction)
      : option (list expected_type * list verification_type) :=
    match i with
    | Nop | Goto _ => [] ==> []
    | PushNull => [] ==> [Null]
    | Push n => [] ==> numeric_slots n
    | Constant t => [] ==> slots H t
    | Unary a r => expect_numeric a ==> numeric_slots r
    | Binary a b r => expect_numeric b ++ expect_numeric a ==> numeric_slots r
    | If t _ => expect_if_operands t ==> []
    | Switch _ _ => [expect_int] ==> []

    | ArrayLoad (Primitives p as e) =>
      [expect_int; expect_array_of e] ==> numeric_slots (computational_type p)
    | ArrayStore (Primitives p as e) =>
      expect_numeric (computational_type p) ++ [expect_int; expect_array_of e] ==> []
    | ArrayStore References => [expect_object; expect_int; expect_array_of References] ==> []
    | ArrayLength => [expect_array] ==> [Num Int]
    | NewArray t lengths =>
      provided Nat.leb 1 lengths && Nat.leb lengths (dimensions (Array t)),
      repeat expect_int lengths ==> slots H (Array t)

    | GetStatic f => [] ==> slots H (ref_descriptor f)
    | PutStatic f => expect_value (ref_descriptor f) ==> []
    | GetField f => [expect_receiver field_kind f] ==> slots H (ref_descriptor f)
    | PutField f => expect_value (ref_descriptor f) ++ [expect_putfield_receiver f] ==> []

    | InvokeVirtual r => invoke_transition r [expect_virtual_receiver r]
    | InvokeInterface r => invoke_transition r [AssignableTo (Ref (path_of H (owner r)))]
    | InvokeStatic r => invoke_transition r []
    | InvokeSpecial r =>
      provided is_prefix (path_of H (owner r)) (path_of_class H this),
        invoke_transition r [AssignableTo (class_type H this)]
    | InvokeDynamic d => expect_arguments (parameters d) ==> result_slots H (result d)

    | Throw => [AssignableTo (class_type H throwable)] ==> []
    | CheckCast t => [expect_object] ==> [Ref (path_of H t)]
    | InstanceOf _ => [expect_object] ==> [Num Int]
    | Monitor => [expect_object] ==> []

    | Load _ _ | Store _ _ | Increment _ | ArrayLoad References | Pop _ | Dup _ _ | Swap
    | New _ | InvokeConstructor _ _ | Return _ => None
    end.

  (** * All instructions *)

  (** A new object takes a constructor of its class. The uninitialised [this] takes one of its class
      or of the direct superclass. *)
  Definition may_call_init (o : uninit_type) (c : name) (ps : list type) : Prop :=
    match o with
    | Uninitialized _ d =>
      c = d /\ matches (class_type H c) (expect_receiver method_kind (constructor_ref c ps))
    | UninitializedThis d => c = d \/ superclass H d = Some c
    end.

  Definition flag_after_init (o : uninit_type) (before : bool) : bool :=
    match o with Uninitialized _ _ => before | UninitializedThis _ => false end.

  Definition return_type : option type := result (member_descriptor (declaration m)).

  (** [rule pc i before after] says that the instruction [i] at [pc] applies to the frame [before],
      and leaves the frame [after]. *)
  Inductive rule (pc : offset) : instruction -> frame -> frame -> Prop :=
  | rule_transition i expected results operands s l u :
      type_transition i = Some (expected, results) -> Forall2 matches operands expected ->
      rule pc i (Frame (operands ++ s) l u) (Frame (results ++ s) l u)

  | rule_load k i s l u :
      has_kind k (get_locals i (kind_size k) l) ->
      rule pc (Load k i) (Frame s l u) (Frame (get_locals i (kind_size k) l ++ s) l u)

  (** A store may leave half of a long behind. That is harmless, since a load wants both halves. *)
  | rule_store k i value s l u :
      has_kind k value -> i + kind_size k <= length l ->
      rule pc (Store k i) (Frame (value ++ s) l u) (Frame s (set_locals i value l) u)

  | rule_iinc i s l u :
      get_locals i 1 l = [Num Int] ->
      rule pc (Increment i) (Frame s l u) (Frame s l u)

  | rule_aaload array t s l u :
      component_type array = Some t ->
      rule pc (ArrayLoad References) (Frame (Num Int :: array :: s) l u) (Frame (t :: s) l u)

  | rule_pop upper s l u :
      whole_values upper ->
      rule pc (Pop (length upper)) (Frame (upper ++ s) l u) (Frame s l u)

  | rule_dup upper lower s l u :
      whole_values upper -> whole_values lower ->
      rule pc (Dup (length upper) (length lower))
        (Frame (upper ++ lower ++ s) l u) (Frame (upper ++ lower ++ upper ++ s) l u)

  | rule_swap a b s l u :
      whole_values [a] -> whole_values [b] ->
      rule pc Swap (Frame (a :: b :: s) l u) (Frame (b :: a :: s) l u)

  (** [new] makes an earlier object of the same [new] unusable. To refuse it would not be
      monotone. *)
  | rule_new c s l u :
      let forget := substitute (Uninitialized pc c) Top in
      rule pc (New c) (Frame s l u) (Frame (Uninit (Uninitialized pc c) :: forget s) (forget l) u)

  (** A constructor call initialises every copy of its receiver. *)
  | rule_init c ps operands o s l u :
      Forall2 matches operands (expect_arguments ps) -> may_call_init o c ps ->
      let initialize := substitute o (class_type H (class_of o)) in
      rule pc (InvokeConstructor c ps) (Frame (operands ++ Uninit o :: s) l u)
        (Frame (initialize s) (initialize l) (flag_after_init o u))

  | rule_return operands s l :
      Forall2 matches operands (map AssignableTo (result_slots H return_type)) ->
      rule pc (Return (option_map kind_of return_type))
        (Frame (operands ++ s) l false) (Frame s l false).

  (** * Exceptions *)

  (** A handler gets the locals from before the instruction, except that a constructor that throws
      leaves its object unusable. *)
  Definition exception_locals (i : instruction) (f : frame) : list verification_type :=
    match i with
    | InvokeConstructor _ ps =>
      match nth_error (stack f) (length (expect_arguments ps)) with
      | Some (Uninit o) => substitute o Top (locals f)
      | _ => locals f
      end
    | _ => locals f
    end.

  Definition exception_frame (h : handler) (i : instruction) (f : frame) : frame :=
    Frame [class_type H (catch_type h)] (exception_locals i f) (flag_this_uninit f).

  (** * Methods *)

  (** [this] starts uninitialised in each constructor but that of [Object], which has none to
      call. *)
  Definition starts_uninitialized : bool :=
    negb (is_static (declaration m)) && (member_name (declaration m) =? constructor)%string &&
    negb (this =? object)%string.

  Definition receiver_slots : list verification_type :=
    if is_static (declaration m) then []
    else [if starts_uninitialized then Uninit (UninitializedThis this) else class_type H this].

  (** These are the types of the arguments and the receiver, as they lie on the caller's stack. *)
  Definition parameter_slots : list verification_type :=
    argument_slots H (parameters (member_descriptor (declaration m))) ++ receiver_slots.

  Definition initial_frame : frame :=
    let unused := repeat Top (max_locals m - length parameter_slots) in
    Frame [] (rev parameter_slots ++ unused) starts_uninitialized.

  (** A typing gives a frame for each offset that control may come to. *)
  Definition typing := offset -> option frame.

  Definition assignable_at (types : typing) (pc : offset) (f : frame) : Prop :=
    exists g, types pc = Some g /\ frame_assignable f g.

  Definition well_typed_at (types : typing) (pc : offset) (f : frame) : Prop :=
    exists i next after,
      instruction_at m pc = Some (i, next) /\
      length (stack f) <= max_stack m /\ length (locals f) <= max_locals m /\
      rule pc i f after /\
      (forall q, In q (successors i next) -> assignable_at types q after) /\
      (forall h, In h (handlers m) -> covers pc h = true ->
         class_type H (catch_type h) <: class_type H throwable /\
         assignable_at types (handler_pc h) (exception_frame h i f)).

  Definition is_method_typing (types : typing) : Prop :=
    assignable_at types 0%N initial_frame /\
    forall pc f, types pc = Some f -> well_typed_at types pc f.

  Definition well_typed : Prop := exists types, is_method_typing types.
End Method.

Definition well_typed_class (H : hierarchy) (c : class) : Prop :=
  forall m, In m (method_bodies c) -> well_typed H (class_name c) m.

Definition is_well_typed_program (P : program) : Prop :=
  forall c, In c P -> well_typed_class (hierarchy_of P) c.
