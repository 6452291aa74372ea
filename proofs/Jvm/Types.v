(** Verification types and frames (JVMS 4.10.1.2, 4.10.1.3), and their order. *)

From Classproof Require Export Jvm.Hierarchy.

(** * Reference types

    HotSpot takes any object for any interface, and checks when a method is called on it. So an
    interface is erased to [Object], and the reference types then form a tree. A type is the path
    to it from [Object]: if B extends A, an array of B is [[Elements; Subclass A; Subclass B]].
    A supertype is a prefix, and the order needs no hierarchy. *)

Inductive branch :=
| Subclass (c : name)
| Elements                       (* an array of the type that the rest of the path leads to *)
| PrimitiveElements (p : primitive).

Definition path := list branch.

Definition class_path (H : hierarchy) (c : name) : path :=
  if is_interface H c then []
  else map Subclass (rev' (filter (fun d => negb (d =? object)%string) (lineage H c))).

Fixpoint path_of (H : hierarchy) (t : type) : path :=
  match t with
  | Prim _ => []
  | Named c => class_path H c
  | Array (Prim p) => [PrimitiveElements p]
  | Array t => Elements :: path_of H t
  end.

(** * Slots *)

(** An object whose constructor is yet to be called (Klein and Nipkow, 5.1). *)
Inductive origin :=
| Fresh (pc : offset) (c : name) (* the latest one of the [new] at this offset *)
| This (c : name).               (* the one that a constructor of this class was called on *)

Inductive slot :=
| Top                            (* unusable *)
| Num (n : number)
| Half                           (* the second slot of a long or a double *)
| Null
| Ref (p : path)
| Uninit (o : origin).

Inductive subslot : slot -> slot -> Prop :=
| sub_same t : subslot t t
| sub_top t : subslot t Top
| sub_null p : subslot Null (Ref p)
| sub_path p q : subslot (Ref (p ++ q)) (Ref p).

Infix "<:" := subslot (at level 70).

Definition is_wide (n : number) : bool := match n with Long | Double => true | _ => false end.

Definition on_stack (p : primitive) : number := match p with Number n => n | _ => Int end.

(** Every list of operands has the top of the stack first. *)
Definition number_slots (n : number) : list slot := if is_wide n then [Half; Num n] else [Num n].

Definition slots (H : hierarchy) (t : type) : list slot :=
  match t with Prim p => number_slots (on_stack p) | _ => [Ref (path_of H t)] end.

Definition argument_slots (H : hierarchy) (ps : list type) : list slot :=
  flat_map (slots H) (rev' ps).

Definition result_slots (H : hierarchy) (r : option type) : list slot :=
  match r with Some t => slots H t | None => [] end.

Definition instance (H : hierarchy) (c : name) : slot := Ref (class_path H c).

(** * Frames *)

Record frame := Frame {
  stack : list slot;
  locals : list slot;
  (** A constructor may not have called [super()] or [this()] yet. *)
  this_uninitialized : bool;
}.

Definition subframe (f g : frame) : Prop :=
  Forall2 subslot (stack f) (stack g) /\ Forall2 subslot (locals f) (locals g) /\
  (this_uninitialized f = true -> this_uninitialized g = true).

Definition branch_eq_dec (a b : branch) : {a = b} + {a <> b}.
Proof. decide equality; auto using primitive_eq_dec, string_dec. Defined.

Definition origin_eq_dec (a b : origin) : {a = b} + {a <> b}.
Proof. decide equality; auto using N.eq_dec, string_dec. Defined.

Fixpoint is_prefix (p q : path) : bool :=
  match p, q with
  | [], _ => true
  | a :: p, b :: q => if branch_eq_dec a b then is_prefix p q else false
  | _, [] => false
  end.

(** Decides [s <: t]. *)
Definition is_subslot (s t : slot) : bool :=
  match s, t with
  | _, Top | Half, Half | Null, (Null | Ref _) => true
  | Num m, Num n => if number_eq_dec m n then true else false
  | Ref p, Ref q => is_prefix q p
  | Uninit o, Uninit o' => if origin_eq_dec o o' then true else false
  | _, _ => false
  end.
