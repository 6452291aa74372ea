(** What the rules ask about other classes. *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Syntax.

Definition number_eq_dec (a b : number) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition primitive_eq_dec (a b : primitive) : {a = b} + {a <> b}.
Proof. decide equality. apply number_eq_dec. Defined.

Definition type_eq_dec (a b : type) : {a = b} + {a <> b}.
Proof. decide equality; auto using primitive_eq_dec, string_dec. Defined.

Definition descriptor_eq_dec (a b : descriptor) : {a = b} + {a <> b}.
Proof. decide equality; [decide equality | apply list_eq_dec]; apply type_eq_dec. Defined.

(** Fields and methods are looked up alike. *)
Record member_sort (D : Type) := {
  members_of : header -> list (member D);
  same_type : forall a b : D, {a = b} + {a <> b};
}.
Arguments members_of {D}.
Arguments same_type {D}.

Definition a_field := {| members_of := fields; same_type := type_eq_dec |}.
Definition a_method := {| members_of := methods; same_type := descriptor_eq_dec |}.

Definition is_called {D} (sort : member_sort D) (n : name) (d : D) (m : member D) : bool :=
  (member_name m =? n)%string && if same_type sort (member_type m) d then true else false.

(** Up to the last slash. The characters come last first. *)
Definition package (c : name) : list Ascii.ascii :=
  let fix drop_simple_name cs :=
    match cs with
    | [] => []
    | x :: rest => if Ascii.eqb x (Ascii.ascii_of_N 47) then rest else drop_simple_name rest
    end
  in drop_simple_name (rev' (list_ascii_of_string c)).

Definition same_package (c d : name) : bool :=
  if list_eq_dec Ascii.ascii_dec (package c) (package d) then true else false.

(** How far up a chain of superclasses is followed, since a hierarchy may have a cycle. *)
Definition deepest : nat := Nat.pow 2 12.

Section Hierarchy.
  Variable H : hierarchy.

  Definition is_interface (c : name) : bool :=
    match H c with Some h => declares_interface h | None => false end.

  Definition superclass (c : name) : option name :=
    match H c with Some h => extends h | None => None end.

  Fixpoint climb (steps : nat) (c : name) : list name :=
    c :: match steps, superclass c with S steps, Some d => climb steps d | _, _ => [] end.

  (** The class itself, then its superclasses. An absent class has none. *)
  Definition lineage : name -> list name := climb deepest.

  Definition inherits (c d : name) : bool := existsb (String.eqb d) (lineage c).

  Definition declared {D} (sort : member_sort D) (n : name) (d : D) (c : name)
    : option (member D) :=
    match H c with Some h => find (is_called sort n d) (members_of sort h) | None => None end.

  (** The first of these classes to declare the member. *)
  Fixpoint search {D} (sort : member_sort D) (n : name) (d : D) (classes : list name)
    : option (name * member D) :=
    match classes with
    | [] => None
    | c :: rest =>
      match declared sort n d c with Some m => Some (c, m) | None => search sort n d rest end
    end.

  (** JVMS 4.10.1.8: the reference names a superclass of [this], and finds a protected member in
      another package. *)
  Definition is_guarded {D} (sort : member_sort D) (this : name) (r : reference D) : bool :=
    match owner r with
    | Named c =>
      negb (c =? this)%string && inherits this c &&
      match search sort (wanted_name r) (wanted_type r) (lineage c) with
      | Some (declarer, m) => is_protected m && negb (same_package declarer this)
      | None => false
      end
    | _ => false
    end.
End Hierarchy.
