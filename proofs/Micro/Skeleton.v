(** What µJava and the µJVM share (Nipkow, von Oheimb and Pusch, 5.4 to 5.6): types, values, class
    declarations and heaps. Only the bodies of methods differ, so they are a parameter. [Object] is
    never declared, and has no members. *)

From Coq Require Export String Bool ZArith List.
Export ListNotations.

(** * Lists *)

Fixpoint all2 {A B} (test : A -> B -> bool) (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => test x y && all2 test xs ys
  | _, _ => false
  end.

Fixpoint update {A} (n : nat) (new : A) (xs : list A) : list A :=
  match xs, n with
  | [], _ => []
  | _ :: xs, 0 => new :: xs
  | x :: xs, S n => x :: update n new xs
  end.

Definition distinct {A} (eq_dec : forall x y : A, {x = y} + {x <> y}) (xs : list A) : bool :=
  length (nodup eq_dec xs) =? length xs.

Definition name := string.

Fixpoint lookup {A} (x : name) (bindings : list (name * A)) : option A :=
  match bindings with
  | [] => None
  | (y, a) :: rest => if string_dec x y then Some a else lookup x rest
  end.

(** * Types and values *)

Inductive type := Void | Boolean | Int | NullType | Class (c : name).

Definition address := nat.
Inductive value := Unit | Bool (b : bool) | Intg (i : Z) | Null | Addr (a : address).
Inductive exception := NullPointer | ClassCast.

Definition type_eq_dec (s t : type) : {s = t} + {s <> t}.
Proof. decide equality. apply string_dec. Defined.

Definition is_reference (t : type) : bool :=
  match t with NullType | Class _ => true | _ => false end.

Definition default (t : type) : value :=
  match t with Void => Unit | Boolean => Bool false | Int => Intg 0 | _ => Null end.

Definition wrap (i : Z) : value := Intg ((i + 2 ^ 31) mod 2 ^ 32 - 2 ^ 31).

(** Compares two values, and gives [None] if they are of different kinds. *)
Definition are_equal (v w : value) : option bool :=
  match v, w with
  | Unit, Unit | Null, Null => Some true
  | Bool a, Bool b => Some (eqb a b)
  | Intg i, Intg j => Some (i =? j)%Z
  | Addr a, Addr b => Some (a =? b)
  | Null, Addr _ | Addr _, Null => Some false
  | _, _ => None
  end.

(** * Declarations *)

Record method (B : Type) :=
  Method { method_name : name; parameters : list type; result : type; body : B }.

Record class (B : Type) := ClassDecl {
  superclass : name; fields : list (name * type); methods : list (method B) }.

Arguments Method {B}.
Arguments method_name {B}.
Arguments parameters {B}.
Arguments result {B}.
Arguments body {B}.
Arguments ClassDecl {B}.
Arguments superclass {B}.
Arguments fields {B}.
Arguments methods {B}.

Definition program (B : Type) := list (name * class B).

Definition object : name := "Object"%string.

Definition signature : Type := name * list type.
Definition signature_of {B} (m : method B) : signature := (method_name m, parameters m).

Definition signature_eq_dec (a b : signature) : {a = b} + {a <> b}.
Proof. decide equality; [apply (list_eq_dec type_eq_dec) | apply string_dec]. Defined.

(** A field is known by the class that declares it and its name, so a hidden one is still there. *)
Record instance := { class_of : name; contents : name -> name -> option value }.
Definition heap := list instance.

Section Program.
  Context {B : Type} (P : program B).

  (** * Subclasses and widening *)

  Fixpoint superclass_chain_upto (steps : nat) (c : name) : list name :=
    c :: match steps, lookup c P with
         | S n, Some k => superclass_chain_upto n (superclass k)
         | _, _ => []
         end.

  (** The chain has the class and then its superclasses, nearest first. Only a cycle would need more
      steps. *)
  Definition superclass_chain : name -> list name := superclass_chain_upto (length P).

  Definition is_subclass (c d : name) : bool :=
    if in_dec string_dec d (superclass_chain c) then true else false.

  Definition widens (s t : type) : bool :=
    match s, t with
    | Class c, Class d => is_subclass c d
    | Void, Void | Boolean, Boolean | Int, Int | NullType, (NullType | Class _) => true
    | _, _ => false
    end.

  (** * Members *)

  Definition declared_field (c f : name) : option type :=
    match lookup c P with Some k => lookup f (fields k) | None => None end.

  Definition methods_of (c : name) : list (method B) :=
    match lookup c P with Some k => methods k | None => [] end.

  Definition declared_method (c : name) (s : signature) : option (method B) :=
    find (fun m => if signature_eq_dec (signature_of m) s then true else false) (methods_of c).

  Fixpoint lookup_member {A} (declared : name -> option A) (classes : list name)
      : option (name * A) :=
    match classes with
    | [] => None
    | c :: superclasses =>
      match declared c with Some a => Some (c, a) | None => lookup_member declared superclasses end
    end.

  (** Finds the field that is visible from [c], with the class that declares it. *)
  Definition find_field (c f : name) :=
    lookup_member (fun d => declared_field d f) (superclass_chain c).
  Definition find_method (c : name) (s : signature) :=
    lookup_member (fun d => declared_method d s) (superclass_chain c).

  (** * Well-formedness, apart from the bodies *)

  Definition is_class (c : name) : bool :=
    if in_dec string_dec c (object :: map fst P) then true else false.

  Definition is_type (t : type) : bool := match t with Class c => is_class c | _ => true end.

  (** Whether [c] is not on a cycle. On a cycle, both chains use up their steps, and the right side
      is longer. *)
  Definition is_acyclic (c : name) (k : class B) : bool :=
    if list_eq_dec string_dec (superclass_chain c) (c :: superclass_chain (superclass k)) then true
    else false.

  Definition is_covariant (k : class B) (m : method B) : bool :=
    match find_method (superclass k) (signature_of m) with
    | Some (_, overridden) => widens (result m) (result overridden)
    | None => true
    end.

  Definition is_well_formed_class (c : name) (k : class B) : bool :=
    is_class (superclass k) && forallb is_type (map snd (fields k)) &&
    forallb (fun m => forallb is_type (result m :: parameters m)) (methods k) &&
    distinct string_dec (map fst (fields k)) &&
    distinct signature_eq_dec (map signature_of (methods k)) &&
    is_acyclic c k && forallb (is_covariant k) (methods k).

  Definition is_well_formed : bool :=
    distinct string_dec (object :: map fst P) &&
    forallb (fun '(c, k) => is_well_formed_class c k) P.

  Definition every_method (good : name -> method B -> Prop) : Prop :=
    Forall (fun '(c, k) => Forall (good c) (methods k)) P.

  (** * Heaps *)

  Definition blank (c : name) : instance :=
    {| class_of := c;
       contents d f := if is_subclass c d then option_map default (declared_field d f) else None |}.

  Definition read_field (h : heap) (a : address) (c f : name) : option value :=
    match nth_error h a with Some o => contents o c f | None => None end.

  Definition with_field (o : instance) (c f : name) (v : value) : instance :=
    {| class_of := class_of o;
       contents d g := if string_dec d c then if string_dec g f then Some v else contents o d g
                       else contents o d g |}.

  (** Writes a field of the object at [a], and gives [None] if it has no such field. *)
  Definition write_field (h : heap) (a : address) (c f : name) (v : value) : option heap :=
    match nth_error h a, read_field h a c f with
    | Some o, Some _ => Some (update a (with_field o c f v) h)
    | _, _ => None
    end.

  Definition class_at (h : heap) (a : address) : option name := option_map class_of (nth_error h a).

  Definition type_of (h : heap) (v : value) : option type :=
    match v with
    | Unit => Some Void
    | Bool _ => Some Boolean
    | Intg _ => Some Int
    | Null => Some NullType
    | Addr a => option_map Class (class_at h a)
    end.

  Definition has_type (h : heap) (v : value) (t : type) : bool :=
    match type_of h v with Some s => widens s t | None => false end.

  (** Each object has all the fields of its class, and each holds a value of its type. *)
  Definition heap_conforms (h : heap) : Prop :=
    forall a c f t, has_type h (Addr a) (Class c) = true -> declared_field c f = Some t ->
    exists v, read_field h a c f = Some v /\ has_type h v t = true.

  Definition heap_extends (h h' : heap) : Prop :=
    forall a c, class_at h a = Some c -> class_at h' a = Some c.
End Program.
