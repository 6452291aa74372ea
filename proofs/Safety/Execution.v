(** What one instruction does (JVMS 6.5), on a machine that trusts nothing: it looks at every value
    that it takes. Machine.v carries out the [action] that comes of it. *)

From Coq Require Import Bool ZArith.
From Classproof Require Export Jvm.Effect Safety.Heap Safety.Linking.

(** These are the errors that verification is there to prevent. *)
Inductive error :=
| WrongOperand
| StackUnderflow
| StackOverflow         (* of the operand stack *)
| UnusableLocal
| OutsideCode
| ProtectedAccess       (* on an object that is not of the current class *)
| WrongReturn           (* not the return instruction for the method's result *)
| UninitializedUse
| WrongConstructor      (* not the next one of the object's chain, or not called as a constructor *)
| MissingSuperCall.

Record call_frame := {
  current_class : name;
  current_method : method_body;
  (** In a constructor, this is the object that it was called on. *)
  constructor_this : option address;
  pc : offset;
  operand_stack : list value;
  local_variables : list value;
}.

(** An [instruction] does not say which operation or comparison it computes. So each step is handed
    its outcome, and the theorems hold for whichever it is. *)
Record choice := {
  some_bits : Z;        (* the bits of any number that is computed *)
  some_value : value;   (* any object that a constant, a native method or a call site yields *)
  some_branch : nat;       (* which target a branch or a switch takes *)
}.

(** An action is the change that an instruction makes to the state. [rest] is what remains of the
    operand stack. *)
Inductive action :=
| Continue (to : offset) (operands variables : list value)
| Assign (l : location) (vs rest : list value)
| Allocate (s : object_type) (status : init_status) (rest : list value)
| Call (c : name) (callee : method_body) (passed rest : list value)
| Construct (a : address) (c : name) (callee : method_body) (passed rest : list value)
| ReturnValues (vs : list value)
| Throws (a : address)
| Raise (exception : name)
| Fail (e : error).

Definition null_pointer := Raise "java/lang/NullPointerException"%string.
Definition index_out_of_bounds := Raise "java/lang/ArrayIndexOutOfBoundsException"%string.
Definition negative_array_size := Raise "java/lang/NegativeArraySizeException"%string.
Definition array_store_exception := Raise "java/lang/ArrayStoreException"%string.
Definition class_cast_exception := Raise "java/lang/ClassCastException"%string.
Definition no_class_def_found := Raise "java/lang/NoClassDefFoundError"%string.
Definition no_such_field := Raise "java/lang/NoSuchFieldError"%string.
Definition no_such_method := Raise "java/lang/NoSuchMethodError"%string.
Definition abstract_method_error := Raise "java/lang/AbstractMethodError"%string.
Definition instantiation_error := Raise "java/lang/InstantiationError"%string.
Definition incompatible_class_change := Raise "java/lang/IncompatibleClassChangeError"%string.

(** Gives a value's type as loads, stores and stack instructions see it. They take objects of every
    class, initialised or not, just as they take [null]. *)
Definition erased_type (v : value) : verification_type :=
  match v with
  | Undefined => Top
  | NumericValue n _ => Num n
  | SecondHalf => SecondSlot
  | NullRef | Addr _ => Null
  end.

Definition is_array_of (e : array_kind) (t : type) : bool :=
  match e, t with
  | References, (ClassType _ | Array _) | Primitives Byte, Prim Boolean => true
  | Primitives p, Prim q => if primitive_eq_dec p q then true else false
  | _, _ => false
  end.

Definition bits_of (v : value) : Z := match v with NumericValue _ bits => bits | _ => 0 end.

Section Execution.
  Variables (P : program) (chosen : choice) (h : heap) (f : call_frame) (next : offset).

  Notation H := (hierarchy_of P).

  (** * Taking operands

      Each of these checks, and then goes on with what it has taken and the rest of the stack. *)

  Definition operand_error (v : value) : error :=
    match v with
    | Addr a => match status_of h a with Initialized => WrongOperand | _ => UninitializedUse end
    | _ => WrongOperand
    end.

  Definition pop (t : verification_type) (s : list value) (go_on : value -> list value -> action)
      : action :=
    match s with
    | v :: s => if is_assignable (type_of_value H h v) t then go_on v s else Fail (operand_error v)
    | [] => Fail StackUnderflow
    end.

  Fixpoint pop_list (ts : list verification_type) (s : list value)
      (go_on : list value -> list value -> action) :=
    match ts with
    | [] => go_on [] s
    | t :: ts => pop t s (fun v s => pop_list ts s (fun vs => go_on (v :: vs)))
    end.

  Definition pop_slots (n : nat) (fits : list verification_type -> bool) (s : list value)
      (go_on : list value -> list value -> action) : action :=
    match split_at n s with
    | Some (vs, s) => if fits (map erased_type vs) then go_on vs s else Fail WrongOperand
    | None => Fail StackUnderflow
    end.

  Definition dereference (v : value) (if_null : action) (go_on : address -> object_type -> action)
      : action :=
    match v with
    | NullRef => if_null
    | Addr a => match object_type_at h a with Some s => go_on a s | None => Fail WrongOperand end
    | _ => Fail WrongOperand
    end.

  Definition pop_object (t : type) (s : list value)
      (go_on : address -> object_type -> list value -> action) : action :=
    pop (Ref (path_of H t)) s (fun v s =>
      dereference v null_pointer (fun a found => go_on a found s)).

  (** Pops an index and the array below it, and goes on with the element's location. *)
  Definition pop_element (e : array_kind) (s : list value)
      (go_on : location -> list value -> action) : action :=
    pop (Num Int) s (fun index s =>
    pop (Ref []) s (fun array s =>
    dereference array null_pointer (fun a found =>
      match found with
      | ArrayObject t size =>
        if negb (is_array_of e t) then Fail WrongOperand
        else if (0 <=? bits_of index)%Z && (bits_of index <? size)%Z
        then go_on (Element a (bits_of index), t) s else index_out_of_bounds
      | Instance _ => Fail WrongOperand
      end))).

  (** * Results *)

  Definition push (vs s : list value) : action := Continue next (vs ++ s) (local_variables f).

  Definition any_number (n : numeric_type) : list value := numeric_value n (some_bits chosen).

  Definition any_value (t : type) : list value :=
    match t with
    | Prim p => any_number (computational_type p)
    | _ =>
      let v := some_value chosen in
      [if is_assignable (type_of_value H h v) (Ref (path_of H t)) then v else NullRef]
    end.

  Definition any_result (d : descriptor) : list value :=
    match result d with Some t => any_value t | None => [] end.

  Definition any_branch (default : offset) (others : list offset) (s : list value) : action :=
    Continue (nth (some_branch chosen) others default) s (local_variables f).

  (** * Fields and methods *)

  Definition with_member {D} (missing : action) (static : bool) (found : option (name * member D))
      (go_on : name -> member D -> action) : action :=
    match found with
    | Some (c, m) => if Bool.eqb (is_static m) static then go_on c m else incompatible_class_change
    | None => missing
    end.

  Definition with_static (r : member_ref type) (go_on : location -> action) : action :=
    with_member no_such_field true (resolve_field H r) (fun c _ =>
      go_on (Static c (ref_name r), ref_descriptor r)).

  Definition is_of_class (found : object_type) (c : name) : bool :=
    is_assignable (Ref (path_of H (type_of found))) (class_type H c).

  (** Whether the access fails the protected check (JVMS 4.10.1.8). In a real JVM, only the verifier
      prevents such an access. *)
  Definition fails_protected_check {D} (r : member_ref D) (resolved : option (name * member D))
      (receiver : object_type) : bool :=
    let this := current_class f in
    match owner r, resolved with
    | ClassType named, Some (c, m) =>
      negb (named =? this)%string && is_subclass H this named && negb (is_interface H c) &&
      is_protected m && negb (same_package c this) && negb (is_of_class receiver this)
    | _, _ => false
    end.

  Definition is_array_clone (r : member_ref descriptor) (receiver : object_type) : bool :=
    match receiver with ArrayObject _ _ => (ref_name r =? "clone")%string | _ => false end.

  Definition with_field (r : member_ref type) (a : address) (found : object_type)
      (go_on : location -> action) : action :=
    with_member no_such_field false (resolve_field H r) (fun c _ =>
      if is_interface H c then incompatible_class_change
      else if negb (is_of_class found c) then Fail WrongOperand
      else if fails_protected_check r (resolve_field H r) found then Fail ProtectedAccess
      else go_on (Field a c (ref_name r), ref_descriptor r)).

  (** Whether a constructor is setting a field of its own class on [this], which is the one use
      allowed of an uninitialised object. *)
  Definition is_putfield_before_super (r : member_ref type) (a : address) : bool :=
    match constructor_this f, status_of h a with
    | Some own, Constructing c =>
      Nat.eqb own a && (c =? current_class f)%string && is_own_field H (current_class f) r
    | _, _ => false
    end.

  Definition pop_putfield_receiver (r : member_ref type) (s : list value)
      (go_on : address -> object_type -> list value -> action) : action :=
    match s with
    | Addr a as v :: rest =>
      if is_putfield_before_super r a
      then dereference v null_pointer (fun a found => go_on a found rest)
      else pop_object (owner r) s go_on
    | _ => pop_object (owner r) s go_on
    end.

  Definition invoke_method (r : member_ref descriptor) (static : bool) (passed s : list value)
      (c : name) (m : member descriptor) : action :=
    let receiver := last passed Undefined in
    if negb (static || is_assignable (type_of_value H h receiver) (class_type H c))
    then Fail WrongOperand else
    match body_of P c (ref_name r) (ref_descriptor r) static with
    | Some callee => Call c callee passed s
    | None => if is_native m then push (any_result (ref_descriptor r)) s else abstract_method_error
    end.

  Definition invoke_nonvirtual (r : member_ref descriptor) (static : bool)
      (passed s : list value) :=
    with_member no_such_method static (resolve_method H r) (invoke_method r static passed s).

  Definition dispatch (r : member_ref descriptor) (receiver : object_type)
      (passed s : list value) :=
    with_member no_such_method false (resolve_method H r) (fun c m =>
      if is_private m then invoke_method r false passed s c m
      else let selected := select_method H r (type_of receiver) in
           with_member abstract_method_error false selected (invoke_method r false passed s)).

  Definition pop_arguments (r : member_ref descriptor) (s : list value) go_on : action :=
    if (ref_name r =? constructor)%string then Fail WrongConstructor
    else pop_list (argument_slots H (parameters (ref_descriptor r))) s go_on.

  (** Whether a constructor of [c] comes next for the object at [a]. *)
  Definition is_next_constructor (c : name) (a : address) (found : object_type) : bool :=
    match status_of h a, found, constructor_this f with
    | Allocated, Instance d, _ => (c =? d)%string
    | Constructing d, _, Some own =>
      Nat.eqb own a &&
      ((c =? d)%string || match superclass H d with Some s => (s =? c)%string | None => false end)
    | _, _, _ => false
    end.

  Definition is_fresh (a : address) : bool :=
    match status_of h a with Allocated => true | _ => false end.

  Definition is_this_initialized : bool :=
    match constructor_this f with
    | Some a => match status_of h a with Initialized => true | _ => false end
    | None => true
    end.

  (** * The instructions *)

  Definition execute (i : instruction) : action :=
    let s := operand_stack f in
    let l := local_variables f in
    match i with
    | Nop => push [] s
    | PushNull => push [NullRef] s
    | Push n => push (any_number n) s
    | Constant t => push (any_value t) s
    | Unary a r => pop_list (numeric_slots a) s (fun _ => push (any_number r))
    | Binary a b r =>
      pop_list (numeric_slots b) s (fun _ s =>
        pop_list (numeric_slots a) s (fun _ => push (any_number r)))

    | Load k i =>
      let vs := get_locals i (kind_size k) l in
      if has_kindb k (map erased_type vs) then push vs s else Fail UnusableLocal
    | Store k i =>
      pop_slots (kind_size k) (has_kindb k) s (fun vs s =>
        if Nat.leb (i + kind_size k) (length l)
        then Continue next s (set_locals i vs l) else Fail UnusableLocal)
    | Increment i =>
      if has_kindb (Numeric Int) (map erased_type (get_locals i 1 l))
      then Continue next s (set_locals i (any_number Int) l) else Fail UnusableLocal

    | Pop n => pop_slots n whole_valuesb s (fun _ => push [])
    | Dup n under =>
      pop_slots n whole_valuesb s (fun upper s =>
        pop_slots under whole_valuesb s (fun lower s => push upper (lower ++ upper ++ s)))
    | Swap => pop_slots 1 whole_valuesb s (fun a s =>
      pop_slots 1 whole_valuesb s (fun b s => push b (a ++ s)))

    | Goto target => Continue target s l
    | If OneInt target => pop_list [Num Int] s (fun _ => any_branch next [target])
    | If TwoInts target => pop_list [Num Int; Num Int] s (fun _ => any_branch next [target])
    | If OneReference target => pop_list [Ref []] s (fun _ => any_branch next [target])
    | If TwoReferences target => pop_list [Ref []; Ref []] s (fun _ => any_branch next [target])
    | Switch default cases => pop_list [Num Int] s (fun _ => any_branch default cases)
    | Return k =>
      let declared := return_type (current_method f) in
      if negb (same_kind k (option_map kind_of declared)) then Fail WrongReturn
      else if negb is_this_initialized then Fail MissingSuperCall
      else pop_list (result_slots H declared) s (fun vs _ => ReturnValues vs)
    | Throw => pop_object (ClassType throwable) s (fun a _ _ => Throws a)
    | Monitor => pop_object (ClassType object) s (fun _ _ => push [])

    | NewArray t n =>
      if negb (Nat.leb 1 n && Nat.leb n (dimensions (Array t))) then Fail WrongOperand else
      pop_list (repeat (Num Int) n) s (fun lengths s =>
        if existsb (fun v => bits_of v <? 0)%Z lengths then negative_array_size
        else Allocate (ArrayObject t (bits_of (last lengths NullRef))) Initialized s)
    | ArrayLength =>
      pop (Ref []) s (fun v s => dereference v null_pointer (fun _ found =>
        match found with
        | ArrayObject _ size => push [NumericValue Int size] s
        | _ => Fail WrongOperand
        end))
    | ArrayLoad e => pop_element e s (fun there => push (contents h there))
    | ArrayStore (Primitives p as e) =>
      pop_list (numeric_slots (computational_type p)) s (fun vs s =>
        pop_element e s (fun there => Assign there vs))
    | ArrayStore References =>
      pop (Ref []) s (fun v s => pop_element References s (fun there s =>
        dereference v (Assign there [v] s) (fun _ found =>
          if is_instance H (type_of found) (snd there) then Assign there [v] s
          else array_store_exception)))

    | CheckCast t =>
      pop (Ref []) s (fun v s => dereference v (push [v] s) (fun _ found =>
        if is_instance H (type_of found) t then push [v] s else class_cast_exception))
    | InstanceOf t =>
      pop (Ref []) s (fun v s => dereference v (push [NumericValue Int 0] s) (fun _ found =>
        push [NumericValue Int (Z.b2z (is_instance H (type_of found) t))] s))

    | GetStatic r => with_static r (fun there => push (contents h there) s)
    | PutStatic r =>
      pop_list (slots H (ref_descriptor r)) s (fun vs s =>
        with_static r (fun there => Assign there vs s))
    | GetField r =>
      pop_object (owner r) s (fun a found s =>
        with_field r a found (fun there => push (contents h there) s))
    | PutField r =>
      pop_list (slots H (ref_descriptor r)) s (fun vs s =>
      pop_putfield_receiver r s (fun a found s =>
        with_field r a found (fun there => Assign there vs s)))

    | InvokeStatic r => pop_arguments r s (invoke_nonvirtual r true)
    | InvokeSpecial r =>
      pop_arguments r s (fun vs s => pop_object (ClassType (current_class f)) s (fun a _ =>
        invoke_nonvirtual r false (vs ++ [Addr a])))
    | InvokeVirtual r =>
      pop_arguments r s (fun vs s => pop_object (owner r) s (fun a found s =>
        if negb (is_array_clone r found) && fails_protected_check r (resolve_method H r) found
        then Fail ProtectedAccess
        else if is_signature_polymorphic H r then push (any_result (ref_descriptor r)) s
        else dispatch r found (vs ++ [Addr a]) s))
    | InvokeInterface r =>
      pop_arguments r s (fun vs s => pop_object (owner r) s (fun a found s =>
        if is_instance H (type_of found) (owner r) then dispatch r found (vs ++ [Addr a]) s
        else incompatible_class_change))
    | InvokeDynamic d => pop_list (argument_slots H (parameters d)) s (fun _ => push (any_result d))

    | New c =>
      match H c with
      | Some _ =>
        if is_interface H c then instantiation_error else Allocate (Instance c) Allocated s
      | None => no_class_def_found
      end
    | InvokeConstructor c ps =>
      let r := constructor_ref c ps in
      pop_list (argument_slots H ps) s (fun vs s =>
        match s with
        | v :: s =>
          dereference v (Fail WrongOperand) (fun a found =>
            if negb (is_next_constructor c a found) then Fail WrongConstructor else
            if is_fresh a && fails_protected_check r (resolve_method H r) found
            then Fail ProtectedAccess else
            match body_of P c constructor (ref_descriptor r) false with
            | Some callee => Construct a c callee (vs ++ [v]) s
            | None => no_such_method
            end)
        | [] => Fail StackUnderflow
        end)
    end.
End Execution.
