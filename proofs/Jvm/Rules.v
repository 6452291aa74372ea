(** The rule of each instruction, and what it means for a method to be well typed (JVMS 4.10.1;
    Klein and Nipkow, 4.3.2 and 5.3). Everything else is proved about [well_typed]. *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Types.

(** * What an instruction asks of an operand *)

Inductive demand := Below (t : slot) | Either (a b : demand).

Fixpoint meets (t : slot) (d : demand) : Prop :=
  match d with Below u => t <: u | Either a b => meets t a \/ meets t b end.

Definition an_int := Below (Num Int).
Definition an_object := Below (Ref []).
Definition a_number (n : number) := map Below (number_slots n).
Definition array_of (p : primitive) := Below (Ref [PrimitiveElements p]).

Definition an_array_of (e : element) : demand :=
  match e with
  | References => Below (Ref [Elements])
  | Primitives Byte => Either (array_of Byte) (array_of Boolean)
  | Primitives p => array_of p
  end.

Definition an_array : demand :=
  fold_right (fun p => Either (array_of p)) (an_array_of References)
    [Number Int; Byte; Char; Number Long; Number Double; Number Float; Short; Boolean].

Definition tested (t : test) : list demand :=
  match t with
  | OneInt => [an_int]
  | TwoInts => [an_int; an_int]
  | OneReference => [an_object]
  | TwoReferences => [an_object; an_object]
  end.

(** * Slots, whatever they hold *)

Definition width (k : kind) : nat :=
  match k with Numeric n => if is_wide n then 2 else 1 | Reference => 1 end.

(** The [n] locals from [i] on, as they lie on the stack. *)
Definition fetch {A} (i n : nat) (l : list A) : list A := rev (firstn n (skipn i l)).

Definition overwrite {A} (i : nat) (new l : list A) : list A :=
  firstn i l ++ rev new ++ skipn (i + length new) l.

(** The slots of one value of this kind. *)
Inductive holds : kind -> list slot -> Prop :=
| holds_number n : holds (Numeric n) (number_slots n)
| holds_null : holds Reference [Null]
| holds_object p : holds Reference [Ref p]
| holds_uninitialized o : holds Reference [Uninit o].

(** The slots of usable values, none of them cut in two. *)
Inductive whole : list slot -> Prop :=
| whole_nil : whole []
| whole_value k value rest : holds k value -> whole rest -> whole (value ++ rest).

Definition substitute (o : origin) (new : slot) : list slot -> list slot :=
  map (fun t => match t with Uninit o' => if origin_eq_dec o' o then new else t | _ => t end).

Definition class_of (o : origin) : name := match o with Fresh _ c | This c => c end.

Definition kind_of (t : type) : kind :=
  match t with Prim p => Numeric (on_stack p) | _ => Reference end.

Fixpoint dimensions (t : type) : nat := match t with Array t => S (dimensions t) | _ => 0 end.

(** [aaload] of [null] throws, so its result may have the least type there is. *)
Definition component (array : slot) : option slot :=
  match array with Null => Some Null | Ref (Elements :: p) => Some (Ref p) | _ => None end.

Definition constructor_of (c : name) (ps : list type) : reference descriptor :=
  {| owner := Named c; wanted_name := constructor;
     wanted_type := {| parameters := ps; result := None |} |}.

(** * Code *)

(** The instruction at [pc], and the offset of the next, in code that is laid out from [here]. *)
Fixpoint instruction_from (here : offset) (c : list (instruction * positive)) (pc : offset)
  : option (instruction * offset) :=
  match c with
  | [] => None
  | (i, size) :: rest =>
    let next := (here + Npos size)%N in
    if (here =? pc)%N then Some (i, next) else instruction_from next rest pc
  end.

Definition instruction_at (m : body) := instruction_from 0%N (code m).

(** Where control may go, exceptions aside. *)
Definition successors (i : instruction) (next : offset) : list offset :=
  match i with
  | If _ target => [next; target]
  | Goto target => [target]
  | Switch default cases => default :: cases
  | Return _ | Throw => []
  | _ => [next]
  end.

Definition covers (pc : offset) (h : handler) : bool := (first h <=? pc)%N && (pc <? limit h)%N.

Section Method.
  (** The method [m] of the class [this]. *)
  Variables (H : hierarchy) (this : name) (m : body).

  (** * Instructions that only take operands and leave results *)

  (** A guarded member may be used only on instances of the current class. *)
  Definition a_receiver {D} (sort : member_sort D) (r : reference D) : demand :=
    Below (if is_guarded H sort this r then instance H this else Ref (path_of H (owner r))).

  (** [clone] is protected in [Object], but public in arrays. *)
  Definition a_virtual_receiver (r : reference descriptor) : demand :=
    match owner r with
    | Named c =>
      if (c =? object)%string && (wanted_name r =? "clone")%string
      then Either (a_receiver a_method r) an_array else a_receiver a_method r
    | _ => a_receiver a_method r
    end.

  Definition is_own_field (f : reference type) : bool :=
    match owner f, declared H a_field (wanted_name f) (wanted_type f) this with
    | Named c, Some _ => (c =? this)%string
    | _, _ => false
    end.

  (** Before it calls [super()], a constructor may set the fields that its own class declares. *)
  Definition a_written_receiver (f : reference type) : demand :=
    if is_own_field f then Either (a_receiver a_field f) (Below (Uninit (This this)))
    else a_receiver a_field f.

  Definition a_value (t : type) : list demand := map Below (slots H t).
  Definition arguments (ps : list type) : list demand := map Below (argument_slots H ps).

  Notation "operands ==> results" := (Some (operands, results)) (at level 90).
  Notation "'provided' condition ',' outcome" :=
    (if condition then outcome else None) (at level 100, condition at level 99, only parsing).

  Definition call (r : reference descriptor) (receiver : list demand) :=
    provided negb (wanted_name r =? constructor)%string,
    arguments (parameters (wanted_type r)) ++ receiver ==> result_slots H (result (wanted_type r)).

  Definition signature (i : instruction) : option (list demand * list slot) :=
    match i with
    | Nop | Goto _ => [] ==> []
    | PushNull => [] ==> [Null]
    | Push n => [] ==> number_slots n
    | Constant t => [] ==> slots H t
    | Unary a r => a_number a ==> number_slots r
    | Binary a b r => a_number b ++ a_number a ==> number_slots r
    | If t _ => tested t ==> []
    | Switch _ _ => [an_int] ==> []

    | ArrayLoad (Primitives p as e) => [an_int; an_array_of e] ==> number_slots (on_stack p)
    | ArrayStore (Primitives p as e) => a_number (on_stack p) ++ [an_int; an_array_of e] ==> []
    | ArrayStore References => [an_object; an_int; an_array_of References] ==> []
    | ArrayLength => [an_array] ==> [Num Int]
    | NewArray t lengths =>
      provided Nat.leb 1 lengths && Nat.leb lengths (dimensions (Array t)),
      repeat an_int lengths ==> slots H (Array t)

    | GetStatic f => [] ==> slots H (wanted_type f)
    | PutStatic f => a_value (wanted_type f) ==> []
    | GetField f => [a_receiver a_field f] ==> slots H (wanted_type f)
    | PutField f => a_value (wanted_type f) ++ [a_written_receiver f] ==> []

    | InvokeVirtual r => call r [a_virtual_receiver r]
    | InvokeInterface r => call r [Below (Ref (path_of H (owner r)))]
    | InvokeStatic r => call r []
    | InvokeSpecial r =>
      provided is_prefix (path_of H (owner r)) (class_path H this), call r [Below (instance H this)]
    | InvokeDynamic d => arguments (parameters d) ==> result_slots H (result d)

    | Throw => [Below (instance H throwable)] ==> []
    | CheckCast t => [an_object] ==> [Ref (path_of H t)]
    | InstanceOf _ => [an_object] ==> [Num Int]
    | Monitor => [an_object] ==> []

    | Load _ _ | Store _ _ | Increment _ | ArrayLoad References | Pop _ | Dup _ _ | Swap
    | New _ | InvokeConstructor _ _ | Return _ => None
    end.

  (** * All instructions *)

  (** A new object takes a constructor of its class, and [this] a sibling or its superclass's. *)
  Definition may_construct (o : origin) (c : name) (ps : list type) : Prop :=
    match o with
    | Fresh _ d => c = d /\ meets (instance H c) (a_receiver a_method (constructor_of c ps))
    | This d => c = d \/ superclass H d = Some c
    end.

  Definition stays_uninitialized (o : origin) (before : bool) : bool :=
    match o with Fresh _ _ => before | This _ => false end.

  Definition declared_result : option type := result (member_type (declaration m)).

  (** [rule pc i before after] *)
  Inductive rule (pc : offset) : instruction -> frame -> frame -> Prop :=
  | by_signature i demands results operands s l u :
      signature i = Some (demands, results) -> Forall2 meets operands demands ->
      rule pc i (Frame (operands ++ s) l u) (Frame (results ++ s) l u)

  | load k i s l u :
      holds k (fetch i (width k) l) ->
      rule pc (Load k i) (Frame s l u) (Frame (fetch i (width k) l ++ s) l u)

  (** Half of a long may be left behind. It is harmless, since a load wants both. *)
  | store k i value s l u :
      holds k value -> i + width k <= length l ->
      rule pc (Store k i) (Frame (value ++ s) l u) (Frame s (overwrite i value l) u)

  | increment i s l u :
      fetch i 1 l = [Num Int] ->
      rule pc (Increment i) (Frame s l u) (Frame s l u)

  | load_reference_element array t s l u :
      component array = Some t ->
      rule pc (ArrayLoad References) (Frame (Num Int :: array :: s) l u) (Frame (t :: s) l u)

  | discard upper s l u :
      whole upper ->
      rule pc (Pop (length upper)) (Frame (upper ++ s) l u) (Frame s l u)

  | duplicate upper lower s l u :
      whole upper -> whole lower ->
      rule pc (Dup (length upper) (length lower))
        (Frame (upper ++ lower ++ s) l u) (Frame (upper ++ lower ++ upper ++ s) l u)

  | exchange a b s l u :
      whole [a] -> whole [b] ->
      rule pc Swap (Frame (a :: b :: s) l u) (Frame (b :: a :: s) l u)

  (** An earlier object of the same [new] becomes unusable. To refuse it would not be monotone. *)
  | allocate c s l u :
      let forget := substitute (Fresh pc c) Top in
      rule pc (New c) (Frame s l u) (Frame (Uninit (Fresh pc c) :: forget s) (forget l) u)

  (** Every copy of the receiver becomes an ordinary object. *)
  | construct c ps operands o s l u :
      Forall2 meets operands (arguments ps) -> may_construct o c ps ->
      let initialize := substitute o (instance H (class_of o)) in
      rule pc (InvokeConstructor c ps) (Frame (operands ++ Uninit o :: s) l u)
        (Frame (initialize s) (initialize l) (stays_uninitialized o u))

  | leave operands s l :
      Forall2 meets operands (map Below (result_slots H declared_result)) ->
      rule pc (Return (option_map kind_of declared_result))
        (Frame (operands ++ s) l false) (Frame s l false).

  (** * Exceptions *)

  (** A constructor that throws leaves its object half made, and of no further use. *)
  Definition locals_on_throw (i : instruction) (f : frame) : list slot :=
    match i with
    | InvokeConstructor _ ps =>
      match nth_error (stack f) (length (arguments ps)) with
      | Some (Uninit o) => substitute o Top (locals f)
      | _ => locals f
      end
    | _ => locals f
    end.

  Definition caught (h : handler) (i : instruction) (f : frame) : frame :=
    Frame [instance H (catches h)] (locals_on_throw i f) (this_uninitialized f).

  (** * Methods *)

  (** The constructor of [Object] has nothing to call, so its [this] is initialised. *)
  Definition starts_uninitialized : bool :=
    negb (is_static (declaration m)) && (member_name (declaration m) =? constructor)%string &&
    negb (this =? object)%string.

  Definition receiver_slots : list slot :=
    if is_static (declaration m) then []
    else [if starts_uninitialized then Uninit (This this) else instance H this].

  (** What a caller leaves on its stack for this method. *)
  Definition passed_slots : list slot :=
    argument_slots H (parameters (member_type (declaration m))) ++ receiver_slots.

  Definition entry_frame : frame :=
    let unused := repeat Top (max_locals m - length passed_slots) in
    Frame [] (rev passed_slots ++ unused) starts_uninitialized.

  (** A frame for each offset that control may come to. *)
  Definition typing := offset -> option frame.

  Definition allows (types : typing) (pc : offset) (f : frame) : Prop :=
    exists g, types pc = Some g /\ subframe f g.

  Definition well_typed_at (types : typing) (pc : offset) (f : frame) : Prop :=
    exists i next after,
      instruction_at m pc = Some (i, next) /\
      length (stack f) <= max_stack m /\ length (locals f) <= max_locals m /\
      rule pc i f after /\
      (forall q, In q (successors i next) -> allows types q after) /\
      (forall h, In h (handlers m) -> covers pc h = true ->
         instance H (catches h) <: instance H throwable /\ allows types (target h) (caught h i f)).

  Definition is_method_typing (types : typing) : Prop :=
    allows types 0%N entry_frame /\ forall pc f, types pc = Some f -> well_typed_at types pc f.

  Definition well_typed : Prop := exists types, is_method_typing types.
End Method.

Definition well_typed_class (H : hierarchy) (c : class) : Prop :=
  forall m, In m (bodies c) -> well_typed H (class_name c) m.

Definition is_well_typed_program (P : program) : Prop :=
  forall c, In c P -> well_typed_class (hierarchy_of P) c.
