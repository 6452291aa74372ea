(** Verification types and frames (JVMS 4.10.1.2, 4.10.1.3), and their order. *)

From Classproof Require Export Jvm.Hierarchy.

(** * Reference types

    HotSpot takes any object for any interface, and checks when a method is called on it. So an
    interface is erased to [Object], and the reference types then form a tree. A type is the path
    to it from [Object]: if B extends A, an array of B is [[ArrayOf; Subclass A; Subclass B]].
    A supertype is a prefix, and the order needs no hierarchy. *)

Inductive path_step :=
| Subclass (c : name)
| ArrayOf                       (* an array of the type that the rest of the path leads to *)
| PrimitiveArray (p : primitive).

Definition path := list path_step.

Definition path_of_class (H : hierarchy) (c : name) : path :=
  if is_interface H c then []
  else map Subclass (rev' (filter (fun d => negb (d =? object)%string) (superclass_chain H c))).

Fixpoint path_of (H : hierarchy) (t : type) : path :=
  match t with
  | Prim _ => []
  | ClassType c => path_of_class H c
  | Array (Prim p) => [PrimitiveArray p]
  | Array t => ArrayOf :: path_of H t
  end.

(** * Verification types *)

(** This is the type of an object whose constructor is yet to be called (Klein and Nipkow, 5.1). *)
Inductive uninit_type :=
| Uninitialized (pc : offset) (c : name) (* the latest object of the [new] at this offset *)
| UninitializedThis (c : name).               (* [this] in a constructor of [c] *)

Inductive verification_type :=
| Top                            (* unusable *)
| Num (n : numeric_type)
| SecondSlot                           (* the second slot of a long or a double *)
| Null
| Ref (p : path)
| Uninit (o : uninit_type).

Inductive assignable : verification_type -> verification_type -> Prop :=
| assignable_refl t : assignable t t
| assignable_top t : assignable t Top
| assignable_null p : assignable Null (Ref p)
| assignable_path p q : assignable (Ref (p ++ q)) (Ref p).

Infix "<:" := assignable (at level 70).

Definition is_category2 (n : numeric_type) : bool :=
  match n with Long | Double => true | _ => false end.

Definition computational_type (p : primitive) : numeric_type :=
  match p with Number n => n | _ => Int end.

(** Gives the slots of a number. As in every list of operands, the top of the stack comes first. *)
Definition numeric_slots (n : numeric_type) : list verification_type :=
  if is_category2 n then [SecondSlot; Num n] else [Num n].

Definition slots (H : hierarchy) (t : type) : list verification_type :=
  match t with Prim p => numeric_slots (computational_type p) | _ => [Ref (path_of H t)] end.

Definition argument_slots (H : hierarchy) (ps : list type) : list verification_type :=
  flat_map (slots H) (rev' ps).

Definition result_slots (H : hierarchy) (r : option type) : list verification_type :=
  match r with Some t => slots H t | None => [] end.

Definition class_type (H : hierarchy) (c : name) : verification_type := Ref (path_of_class H c).

(** * Frames *)

Record frame := Frame {
  stack : list verification_type;
  locals : list verification_type;
  (** flagThisUninit is set if a constructor may not have called [super()] or [this()] yet. *)
  flag_this_uninit : bool;
}.

Definition frame_assignable (f g : frame) : Prop :=
  Forall2 assignable (stack f) (stack g) /\ Forall2 assignable (locals f) (locals g) /\
  (flag_this_uninit f = true -> flag_this_uninit g = true).

Definition path_step_eq_dec (a b : path_step) : {a = b} + {a <> b}.
Proof. decide equality; auto using primitive_eq_dec, string_dec. Defined.

Definition uninit_type_eq_dec (a b : uninit_type) : {a = b} + {a <> b}.
Proof. decide equality; auto using N.eq_dec, string_dec. Defined.

Fixpoint is_prefix (p q : path) : bool :=
  match p, q with
  | [], _ => true
  | a :: p, b :: q => if path_step_eq_dec a b then is_prefix p q else false
  | _, [] => false
  end.

(** Decides whether [s] is assignable to [t]. *)
Definition is_assignable (s t : verification_type) : bool :=
  match s, t with
  | _, Top | SecondSlot, SecondSlot | Null, (Null | Ref _) => true
  | Num m, Num n => if numeric_type_eq_dec m n then true else false
  | Ref p, Ref q => is_prefix q p
  | Uninit o, Uninit o' => if uninit_type_eq_dec o o' then true else false
  | _, _ => false
  end.
