(** What one instruction does (JVMS 6.5), on a machine that trusts nothing: it looks at every value
    that it takes. Machine.v carries out the [action] that comes of it. *)

From Coq Require Import Bool ZArith.
From Classproof Require Export Jvm.Effect Safety.Heap Safety.Linking.

(** What verification is there to prevent. *)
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

Record activation := {
  current_class : name;
  current_method : method_body;
  (** The object that a constructor was called on. *)
  builds : option address;
  pc : offset;
  operands : list value;
  variables : list value;
}.

(** Forms do not say which sum or comparison is made. So each step is handed an outcome, and the
    theorems hold for whichever it is. *)
Record choice := {
  some_bits : Z;        (* of any number that is computed *)
  some_value : value;   (* any object that a constant, a native method or a call site yields *)
  some_way : nat;       (* out of a branch or a switch *)
}.

(** [rest] is what remains of the operands. *)
Inductive action :=
| Continue (to : offset) (operands variables : list value)
| Assign (l : location) (vs rest : list value)
| Allocate (s : shape) (at_stage : stage) (rest : list value)
| Call (c : name) (callee : method_body) (passed rest : list value)
| Construct (a : address) (c : name) (callee : method_body) (passed rest : list value)
| Finish (vs : list value)
| Throws (a : address)
| Raise (exception : name)
| Fail (e : error).

Definition null_pointer := Raise "java/lang/NullPointerException"%string.
Definition bad_index := Raise "java/lang/ArrayIndexOutOfBoundsException"%string.
Definition bad_length := Raise "java/lang/NegativeArraySizeException"%string.
Definition bad_store := Raise "java/lang/ArrayStoreException"%string.
Definition bad_cast := Raise "java/lang/ClassCastException"%string.
Definition no_class := Raise "java/lang/NoClassDefFoundError"%string.
Definition no_field := Raise "java/lang/NoSuchFieldError"%string.
Definition no_method := Raise "java/lang/NoSuchMethodError"%string.
Definition no_code := Raise "java/lang/AbstractMethodError"%string.
Definition no_instances := Raise "java/lang/InstantiationError"%string.
Definition changed_class := Raise "java/lang/IncompatibleClassChangeError"%string.

(** A value as loads, stores and shuffles see it: they take objects of every class and stage,
    just as they take [null]. *)
Definition silhouette_of (v : value) : verification_type :=
  match v with
  | Garbage => Top | Numeral n _ => Num n | SecondHalf => SecondSlot | Nil | Pointer _ => Null
  end.

Definition is_array_of (e : array_kind) (t : type) : bool :=
  match e, t with
  | References, (ClassType _ | Array _) | Primitives Byte, Prim Boolean => true
  | Primitives p, Prim q => if primitive_eq_dec p q then true else false
  | _, _ => false
  end.

Definition bits_of (v : value) : Z := match v with Numeral _ bits => bits | _ => 0 end.

Section Execution.
  Variables (P : program) (chosen : choice) (h : heap) (f : activation) (next : offset).

  Notation H := (hierarchy_of P).

  (** * Taking operands

      Each of these checks, and then goes on with what it has taken and the rest of the stack. *)

  Definition complaint (v : value) : error :=
    match v with
    | Pointer a => match stage_of h a with Initialized => WrongOperand | _ => UninitializedUse end
    | _ => WrongOperand
    end.

  Definition pop (t : verification_type) (s : list value) (go_on : value -> list value -> action)
      : action :=
    match s with
    | v :: s => if is_assignable (slot_of H h v) t then go_on v s else Fail (complaint v)
    | [] => Fail StackUnderflow
    end.

  Fixpoint take (ts : list verification_type) (s : list value)
      (go_on : list value -> list value -> action) :=
    match ts with
    | [] => go_on [] s
    | t :: ts => pop t s (fun v s => take ts s (fun vs => go_on (v :: vs)))
    end.

  Definition lift (n : nat) (fits : list verification_type -> bool) (s : list value)
      (go_on : list value -> list value -> action) : action :=
    match split_at n s with
    | Some (vs, s) => if fits (map silhouette_of vs) then go_on vs s else Fail WrongOperand
    | None => Fail StackUnderflow
    end.

  Definition follow (v : value) (if_null : action) (go_on : address -> shape -> action) : action :=
    match v with
    | Nil => if_null
    | Pointer a => match shape_at h a with Some s => go_on a s | None => Fail WrongOperand end
    | _ => Fail WrongOperand
    end.

  Definition pop_object (t : type) (s : list value)
      (go_on : address -> shape -> list value -> action) : action :=
    pop (Ref (path_of H t)) s (fun v s => follow v null_pointer (fun a found => go_on a found s)).

  (** An index, and the array below it. *)
  Definition pop_element (e : array_kind) (s : list value)
      (go_on : location -> list value -> action) : action :=
    pop (Num Int) s (fun index s =>
    pop (Ref []) s (fun array s =>
    follow array null_pointer (fun a found =>
      match found with
      | Vector t size =>
        if negb (is_array_of e t) then Fail WrongOperand
        else if (0 <=? bits_of index)%Z && (bits_of index <? size)%Z
        then go_on (Element a (bits_of index), t) s else bad_index
      | Instance _ => Fail WrongOperand
      end))).

  (** * Results *)

  Definition push (vs s : list value) : action := Continue next (vs ++ s) (variables f).

  Definition any_number (n : numeric_type) : list value := numeral n (some_bits chosen).

  Definition any_value (t : type) : list value :=
    match t with
    | Prim p => any_number (computational_type p)
    | _ =>
      let v := some_value chosen in
      [if is_assignable (slot_of H h v) (Ref (path_of H t)) then v else Nil]
    end.

  Definition any_result (d : descriptor) : list value :=
    match result d with Some t => any_value t | None => [] end.

  Definition any_way (default : offset) (others : list offset) (s : list value) : action :=
    Continue (nth (some_way chosen) others default) s (variables f).

  (** * Fields and methods *)

  Definition with_member {D} (missing : action) (static : bool) (found : option (name * member D))
      (go_on : name -> member D -> action) : action :=
    match found with
    | Some (c, m) => if Bool.eqb (is_static m) static then go_on c m else changed_class
    | None => missing
    end.

  Definition with_static (r : member_ref type) (go_on : location -> action) : action :=
    with_member no_field true (resolve_field H r) (fun c _ =>
      go_on (Static c (ref_name r), ref_descriptor r)).

  Definition is_a (found : shape) (c : name) : bool :=
    is_assignable (Ref (path_of H (type_of found))) (class_type H c).

  (** JVMS 4.10.1.8. In a real JVM, only the verifier stands in the way of this. *)
  Definition violates_protection {D} (r : member_ref D) (resolved : option (name * member D))
      (receiver : shape) : bool :=
    let this := current_class f in
    match owner r, resolved with
    | ClassType named, Some (c, m) =>
      negb (named =? this)%string && is_subclass H this named && negb (is_interface H c) &&
      is_protected m && negb (same_package c this) && negb (is_a receiver this)
    | _, _ => false
    end.

  Definition is_array_clone (r : member_ref descriptor) (receiver : shape) : bool :=
    match receiver with Vector _ _ => (ref_name r =? "clone")%string | _ => false end.

  Definition with_field (r : member_ref type) (a : address) (found : shape)
      (go_on : location -> action) : action :=
    with_member no_field false (resolve_field H r) (fun c _ =>
      if is_interface H c then changed_class
      else if negb (is_a found c) then Fail WrongOperand
      else if violates_protection r (resolve_field H r) found then Fail ProtectedAccess
      else go_on (Field a c (ref_name r), ref_descriptor r)).

  (** The one use of an object before its time: a constructor sets a field of its own class. *)
  Definition is_early_write (r : member_ref type) (a : address) : bool :=
    match builds f, stage_of h a with
    | Some own, Constructing c =>
      Nat.eqb own a && (c =? current_class f)%string && is_own_field H (current_class f) r
    | _, _ => false
    end.

  Definition pop_written (r : member_ref type) (s : list value)
      (go_on : address -> shape -> list value -> action) : action :=
    match s with
    | Pointer a as v :: rest =>
      if is_early_write r a then follow v null_pointer (fun a found => go_on a found rest)
      else pop_object (owner r) s go_on
    | _ => pop_object (owner r) s go_on
    end.

  Definition enter (r : member_ref descriptor) (static : bool) (passed s : list value)
      (c : name) (m : member descriptor) : action :=
    let receiver := last passed Garbage in
    if negb (static || is_assignable (slot_of H h receiver) (class_type H c))
    then Fail WrongOperand else
    match body_of P c (ref_name r) (ref_descriptor r) static with
    | Some callee => Call c callee passed s
    | None => if is_native m then push (any_result (ref_descriptor r)) s else no_code
    end.

  Definition call_directly (r : member_ref descriptor) (static : bool) (passed s : list value) :=
    with_member no_method static (resolve_method H r) (enter r static passed s).

  Definition dispatch (r : member_ref descriptor) (receiver : shape) (passed s : list value) :=
    with_member no_method false (resolve_method H r) (fun c m =>
      if is_private m then enter r false passed s c m
      else let selected := select_method H r (type_of receiver) in
           with_member no_code false selected (enter r false passed s)).

  Definition take_arguments (r : member_ref descriptor) (s : list value) go_on : action :=
    if (ref_name r =? constructor)%string then Fail WrongConstructor
    else take (argument_slots H (parameters (ref_descriptor r))) s go_on.

  (** Whether a constructor of [c] comes next for the object at [a]. *)
  Definition continues_chain (c : name) (a : address) (found : shape) : bool :=
    match stage_of h a, found, builds f with
    | Allocated, Instance d, _ => (c =? d)%string
    | Constructing d, _, Some own =>
      Nat.eqb own a &&
      ((c =? d)%string || match superclass H d with Some s => (s =? c)%string | None => false end)
    | _, _, _ => false
    end.

  Definition is_fresh (a : address) : bool :=
    match stage_of h a with Allocated => true | _ => false end.

  Definition is_finished : bool :=
    match builds f with
    | Some a => match stage_of h a with Initialized => true | _ => false end
    | None => true
    end.

  (** * The instructions *)

  Definition execute (i : instruction) : action :=
    let s := operands f in
    let l := variables f in
    match i with
    | Nop => push [] s
    | PushNull => push [Nil] s
    | Push n => push (any_number n) s
    | Constant t => push (any_value t) s
    | Unary a r => take (numeric_slots a) s (fun _ => push (any_number r))
    | Binary a b r =>
      take (numeric_slots b) s (fun _ s => take (numeric_slots a) s (fun _ => push (any_number r)))

    | Load k i =>
      let vs := get_locals i (kind_size k) l in
      if has_kindb k (map silhouette_of vs) then push vs s else Fail UnusableLocal
    | Store k i =>
      lift (kind_size k) (has_kindb k) s (fun vs s =>
        if Nat.leb (i + kind_size k) (length l)
        then Continue next s (set_locals i vs l) else Fail UnusableLocal)
    | Increment i =>
      if has_kindb (Numeric Int) (map silhouette_of (get_locals i 1 l))
      then Continue next s (set_locals i (any_number Int) l) else Fail UnusableLocal

    | Pop n => lift n whole_valuesb s (fun _ => push [])
    | Dup n under =>
      lift n whole_valuesb s (fun upper s =>
        lift under whole_valuesb s (fun lower s => push upper (lower ++ upper ++ s)))
    | Swap =>
      lift 1 whole_valuesb s (fun a s => lift 1 whole_valuesb s (fun b s => push b (a ++ s)))

    | Goto target => Continue target s l
    | If OneInt target => take [Num Int] s (fun _ => any_way next [target])
    | If TwoInts target => take [Num Int; Num Int] s (fun _ => any_way next [target])
    | If OneReference target => take [Ref []] s (fun _ => any_way next [target])
    | If TwoReferences target => take [Ref []; Ref []] s (fun _ => any_way next [target])
    | Switch default cases => take [Num Int] s (fun _ => any_way default cases)
    | Return k =>
      let declared := return_type (current_method f) in
      if negb (same_kind k (option_map kind_of declared)) then Fail WrongReturn
      else if negb is_finished then Fail MissingSuperCall
      else take (result_slots H declared) s (fun vs _ => Finish vs)
    | Throw => pop_object (ClassType throwable) s (fun a _ _ => Throws a)
    | Monitor => pop_object (ClassType object) s (fun _ _ => push [])

    | NewArray t n =>
      if negb (Nat.leb 1 n && Nat.leb n (dimensions (Array t))) then Fail WrongOperand else
      take (repeat (Num Int) n) s (fun lengths s =>
        if existsb (fun v => bits_of v <? 0)%Z lengths then bad_length
        else Allocate (Vector t (bits_of (last lengths Nil))) Initialized s)
    | ArrayLength =>
      pop (Ref []) s (fun v s => follow v null_pointer (fun _ found =>
        match found with Vector _ size => push [Numeral Int size] s | _ => Fail WrongOperand end))
    | ArrayLoad e => pop_element e s (fun there => push (contents h there))
    | ArrayStore (Primitives p as e) =>
      take (numeric_slots (computational_type p)) s (fun vs s =>
        pop_element e s (fun there => Assign there vs))
    | ArrayStore References =>
      pop (Ref []) s (fun v s => pop_element References s (fun there s =>
        follow v (Assign there [v] s) (fun _ found =>
          if is_instance H (type_of found) (snd there) then Assign there [v] s else bad_store)))

    | CheckCast t =>
      pop (Ref []) s (fun v s => follow v (push [v] s) (fun _ found =>
        if is_instance H (type_of found) t then push [v] s else bad_cast))
    | InstanceOf t =>
      pop (Ref []) s (fun v s => follow v (push [Numeral Int 0] s) (fun _ found =>
        push [Numeral Int (Z.b2z (is_instance H (type_of found) t))] s))

    | GetStatic r => with_static r (fun there => push (contents h there) s)
    | PutStatic r =>
      take (slots H (ref_descriptor r)) s (fun vs s =>
        with_static r (fun there => Assign there vs s))
    | GetField r =>
      pop_object (owner r) s (fun a found s =>
        with_field r a found (fun there => push (contents h there) s))
    | PutField r =>
      take (slots H (ref_descriptor r)) s (fun vs s =>
      pop_written r s (fun a found s => with_field r a found (fun there => Assign there vs s)))

    | InvokeStatic r => take_arguments r s (call_directly r true)
    | InvokeSpecial r =>
      take_arguments r s (fun vs s => pop_object (ClassType (current_class f)) s (fun a _ =>
        call_directly r false (vs ++ [Pointer a])))
    | InvokeVirtual r =>
      take_arguments r s (fun vs s => pop_object (owner r) s (fun a found s =>
        if negb (is_array_clone r found) && violates_protection r (resolve_method H r) found
        then Fail ProtectedAccess
        else if is_signature_polymorphic H r then push (any_result (ref_descriptor r)) s
        else dispatch r found (vs ++ [Pointer a]) s))
    | InvokeInterface r =>
      take_arguments r s (fun vs s => pop_object (owner r) s (fun a found s =>
        if is_instance H (type_of found) (owner r) then dispatch r found (vs ++ [Pointer a]) s
        else changed_class))
    | InvokeDynamic d => take (argument_slots H (parameters d)) s (fun _ => push (any_result d))

    | New c =>
      match H c with
      | Some _ => if is_interface H c then no_instances else Allocate (Instance c) Allocated s
      | None => no_class
      end
    | InvokeConstructor c ps =>
      let r := constructor_ref c ps in
      take (argument_slots H ps) s (fun vs s =>
        match s with
        | v :: s =>
          follow v (Fail WrongOperand) (fun a found =>
            if negb (continues_chain c a found) then Fail WrongConstructor else
            if is_fresh a && violates_protection r (resolve_method H r) found
            then Fail ProtectedAccess else
            match body_of P c constructor (ref_descriptor r) false with
            | Some callee => Construct a c callee (vs ++ [v]) s
            | None => no_method
            end)
        | [] => Fail StackUnderflow
        end)
    end.
End Execution.
