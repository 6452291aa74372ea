(** Well-formed programs, and what the machine looks up in one as it runs (JVMS 5.4.3, 5.4.6). *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Hierarchy.

Section Hierarchy.
  Variable H : hierarchy.

  Definition direct_supertypes (c : name) : list name :=
    match H c with
    | Some h => interfaces h ++ match super_class h with Some d => [d] | None => [] end
    | None => []
    end.

  Fixpoint supertypes_upto (steps : nat) (c : name) : list name :=
    c :: match steps with
         | S steps => flat_map (supertypes_upto steps) (direct_supertypes c)
         | O => []
         end.

  (** Lists the class itself and all its supertypes. *)
  Definition supertypes : name -> list name := supertypes_upto max_hierarchy_depth.

  Definition superinterfaces (c : name) : list name :=
    match H c with
    | Some h => filter (is_interface H) (flat_map supertypes (interfaces h))
    | None => []
    end.

  (** Lists the classes in which a field is looked for, in order. *)
  Definition field_lookup_order (c : name) : list name :=
    flat_map (fun d => d :: superinterfaces d) (superclass_chain H c).

  (** Lists the classes in which a method is looked for, in order. *)
  Definition method_lookup_order (c : name) : list name :=
    superclass_chain H c ++ filter (is_interface H) (supertypes c).

  (** Gives the class in which the members of a type are looked up. An array has those of
      [Object]. *)
  Definition lookup_class (t : type) : name := match t with ClassType c => c | _ => object end.

  Definition resolve_field (r : member_ref type) : option (name * member type) :=
    lookup_member H field_kind (ref_name r) (ref_descriptor r)
      (field_lookup_order (lookup_class (owner r))).

  Definition resolve_method (r : member_ref descriptor) : option (name * member descriptor) :=
    lookup_member H method_kind (ref_name r) (ref_descriptor r)
      (method_lookup_order (lookup_class (owner r))).

  (** A native method of [MethodHandle] or [VarHandle] takes any descriptor (JVMS 2.9.3). *)
  Definition is_signature_polymorphic (r : member_ref descriptor) : bool :=
    let c := lookup_class (owner r) in
    ((c =? "java/lang/invoke/MethodHandle") || (c =? "java/lang/invoke/VarHandle"))%string &&
    match H c with
    | Some h =>
      existsb (fun m => (member_name m =? ref_name r)%string && is_native m) (methods h)
    | None => false
    end.

  Definition can_be_selected (r : member_ref descriptor) (c : name) : bool :=
    match declared_member H method_kind (ref_name r) (ref_descriptor r) c with
    | Some m => negb (is_static m || is_private m)
    | None => false
    end.

  (** Selects the method that a call runs on an object of type [t] (JVMS 5.4.6). *)
  Definition select_method (r : member_ref descriptor) (t : type)
    : option (name * member descriptor) :=
    lookup_member H method_kind (ref_name r) (ref_descriptor r)
      (filter (can_be_selected r) (method_lookup_order (lookup_class t))).

  Definition is_interface_of_arrays (c : name) : bool :=
    (c =? "java/lang/Cloneable")%string || (c =? "java/io/Serializable")%string.

  (** Whether an object of type [t] passes a [checkcast] to [u] (JVMS 6.5). Unlike the verifier,
      this knows which classes implement an interface. *)
  Fixpoint is_instance (t u : type) : bool :=
    match t, u with
    | Prim _, _ | _, Prim _ | ClassType _, Array _ => false
    | ClassType c, ClassType d =>
      if is_interface H d then existsb (String.eqb d) (supertypes c)
      else (d =? object)%string || is_subclass H c d
    | Array _, ClassType d =>
      if is_interface H d then is_interface_of_arrays d else (d =? object)%string
    | Array (Prim p), Array (Prim q) => if primitive_eq_dec p q then true else false
    | Array t, Array u => is_instance t u
    end.

  (** A superclass is valid if [Object] has none, no class extends an interface, an interface
      extends [Object], and the chain of superclasses ends. A class may be absent: whatever resolves
      it then throws. *)
  Definition has_valid_superclass (c : name) : bool :=
    match superclass H c with
    | None => true
    | Some d =>
      negb (c =? object)%string && negb (is_interface H d) &&
      (negb (is_interface H c) || (d =? object)%string) &&
      if list_eq_dec string_dec (superclass_chain H c) (c :: superclass_chain H d) then true
      else false
    end.
End Hierarchy.

Definition is_well_formed (P : program) : bool :=
  forallb (fun c => has_valid_superclass (hierarchy_of P) (class_name c)) P.

Definition body_of (P : program) (c n : name) (d : descriptor) (static : bool)
    : option method_body :=
  match find_class P c with
  | Some k =>
    find (fun b =>
      has_name_and_type method_kind n d (declaration b) &&
      Bool.eqb (is_static (declaration b)) static)
      (method_bodies k)
  | None => None
  end.
