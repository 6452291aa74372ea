(** What the rules ask about other classes. *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Syntax.

Definition numeric_type_eq_dec (a b : numeric_type) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition primitive_eq_dec (a b : primitive) : {a = b} + {a <> b}.
Proof. decide equality. apply numeric_type_eq_dec. Defined.

Definition type_eq_dec (a b : type) : {a = b} + {a <> b}.
Proof. decide equality; auto using primitive_eq_dec, string_dec. Defined.

Definition descriptor_eq_dec (a b : descriptor) : {a = b} + {a <> b}.
Proof. decide equality; [decide equality | apply list_eq_dec]; apply type_eq_dec. Defined.

(** A member kind selects fields or methods, so that one lookup serves both. *)
Record member_kind (D : Type) := {
  members_of : header -> list (member D);
  same_descriptor : forall a b : D, {a = b} + {a <> b};
}.
Arguments members_of {D}.
Arguments same_descriptor {D}.

Definition field_kind := {| members_of := fields; same_descriptor := type_eq_dec |}.
Definition method_kind := {| members_of := methods; same_descriptor := descriptor_eq_dec |}.

Definition has_name_and_type {D} (sort : member_kind D) (n : name) (d : D) (m : member D) : bool :=
  (member_name m =? n)%string &&
  if same_descriptor sort (member_descriptor m) d then true else false.

(** The package of a class is its name up to the last slash, here with the characters reversed. *)
Definition package (c : name) : list Ascii.ascii :=
  let fix drop_simple_name cs :=
    match cs with
    | [] => []
    | x :: rest => if Ascii.eqb x (Ascii.ascii_of_N 47) then rest else drop_simple_name rest
    end
  in drop_simple_name (rev' (list_ascii_of_string c)).

Definition same_package (c d : name) : bool :=
  if list_eq_dec Ascii.ascii_dec (package c) (package d) then true else false.

(** Supertypes are followed for at most this many steps, since a hierarchy may have a cycle. *)
Definition max_hierarchy_depth : nat := Nat.pow 2 12.

Section Hierarchy.
  Variable H : hierarchy.

  Definition is_interface (c : name) : bool :=
    match H c with Some h => acc_interface h | None => false end.

  Definition superclass (c : name) : option name :=
    match H c with Some h => super_class h | None => None end.

  Fixpoint superclass_chain_upto (steps : nat) (c : name) : list name :=
    c :: match steps, superclass c with
         | S steps, Some d => superclass_chain_upto steps d
         | _, _ => []
         end.

  (** The chain has the class itself and then its superclasses. An absent class has no
      superclass. *)
  Definition superclass_chain : name -> list name := superclass_chain_upto max_hierarchy_depth.

  Definition is_subclass (c d : name) : bool := existsb (String.eqb d) (superclass_chain c).

  Definition declared_member {D} (sort : member_kind D) (n : name) (d : D) (c : name)
    : option (member D) :=
    match H c with
    | Some h => find (has_name_and_type sort n d) (members_of sort h)
    | None => None
    end.

  (** Finds the first of [classes] that declares the member, and its declaration. *)
  Fixpoint lookup_member {D} (sort : member_kind D) (n : name) (d : D) (classes : list name)
    : option (name * member D) :=
    match classes with
    | [] => None
    | c :: rest =>
      match declared_member sort n d c with
      | Some m => Some (c, m)
      | None => lookup_member sort n d rest
      end
    end.

  (** The protected check (JVMS 4.10.1.8) applies if the reference names a superclass of [this], and
      finds a protected member in another package. *)
  Definition needs_protected_check {D} (sort : member_kind D) (this : name) (r : member_ref D)
      : bool :=
    match owner r with
    | ClassType c =>
      negb (c =? this)%string && is_subclass this c &&
      match lookup_member sort (ref_name r) (ref_descriptor r) (superclass_chain c) with
      | Some (declarer, m) => is_protected m && negb (same_package declarer this)
      | None => false
      end
    | _ => false
    end.
End Hierarchy.
