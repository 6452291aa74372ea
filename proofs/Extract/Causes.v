(** Why a method is refused. HotSpot accepts a few things that the model does not, and each of these
    known differences has a name here. A name explains a disagreement with another verifier, so it
    is given only if the instruction passes once that one thing is corrected. No theorem rests on
    this file. *)

From Coq Require Import Bool.
From Classproof Require Import Dataflow.Problem Jvm.Effect Jvm.Flow.

Inductive cause :=
| UsesSubroutine
| UninitializedOperand
| EarlyThisAsValue
| HiddenProtectedField
| Undecodable (reason : string)
| IllTyped.

Definition is_known_difference (c : cause) : bool :=
  match c with Undecodable _ | IllTyped => false | _ => true end.

Definition cause_name (c : cause) : string :=
  match c with
  | UsesSubroutine => "subroutine"
  | UninitializedOperand => "uninitialized-operand"
  | EarlyThisAsValue => "early-this-as-value"
  | HiddenProtectedField => "hidden-protected-field"
  | Undecodable _ => "malformed"
  | IllTyped => "ill-typed"
  end.

Definition failed_at (why : failure frame) : offset :=
  match why with Inapplicable pc _ | Incompatible pc _ => pc end.

Section Causes.
  Variables (H : hierarchy) (this : name) (m : method_body).

  (** * Fields that an interface hides (JVMS 5.4.3.2) *)

  Definition interfaces_of (c : name) : list name :=
    match H c with Some h => interfaces h | None => [] end.

  Definition declares (f : member_ref type) (c : name) : bool :=
    if declared_member H field_kind (ref_name f) (ref_descriptor f) c then true else false.

  (** Whether an interface in [level] or above it declares [f]. The search goes level by level,
      since interfaces may have a cycle. *)
  Fixpoint an_interface_declares (f : member_ref type) (levels : nat) (level : list name) : bool :=
    match levels, level with
    | O, _ | _, [] => false
    | S levels, _ =>
      existsb (declares f) level ||
      an_interface_declares f levels (nodup string_dec (flat_map interfaces_of level))
    end.

  Fixpoint resolves_to_interface (f : member_ref type) (classes : list name) : bool :=
    match classes with
    | [] => false
    | c :: superclasses =>
      negb (declares f c) &&
      (an_interface_declares f max_hierarchy_depth (interfaces_of c) ||
       resolves_to_interface f superclasses)
    end.

  (** * Trying an instruction again with one thing corrected *)

  Definition passes (class : name) (pc : offset) (i : instruction) (f : frame) : bool :=
    if effect H class m pc i f then true else false.

  Definition passes_with (s : list verification_type) (pc : offset) (i : instruction) (f : frame)
      : bool :=
    passes this pc i (Frame s (locals f) (flag_this_uninit f)).

  (** Whether the field needs the protected check but resolves to an interface's, and the
      instruction passes without that check. It is run as if in the owner class, which is exempt. *)
  Definition is_hidden_field (r : member_ref type) (pc : offset) (i : instruction) (f : frame) :=
    match owner r with
    | ClassType c =>
      needs_protected_check H field_kind this r && resolves_to_interface r (superclass_chain H c) &&
      passes c pc i f
    | _ => false
    end.

  Definition as_initialized (t : verification_type) : verification_type :=
    match t with Uninit o => class_type H (class_of o) | _ => t end.

  Definition cause_at (pc : offset) (i : instruction) (f : frame) : cause :=
    let provided (corrected : bool) (c : cause) := if corrected then c else IllTyped in
    match i, stack f with
    | (If (OneReference | TwoReferences) _ | Monitor), s =>
      provided (passes_with (map as_initialized s) pc i f) UninitializedOperand
    | PutField r, Uninit (UninitializedThis _) as value :: s =>
      provided (is_own_field H this r && passes_with (as_initialized value :: s) pc i f)
        EarlyThisAsValue
    | (GetField r | PutField r), _ => provided (is_hidden_field r pc i f) HiddenProtectedField
    | _, _ => IllTyped
    end.

  (** Whether the instruction's rule is all that fails. A step can also fail for the frame's size, a
      handler or a jump target, and none of those is a known difference. *)
  Definition only_rule_fails (pc : offset) (i : instruction) (next : offset) (f : frame) : bool :=
    negb (passes this pc i f) && within_limits m f &&
    forallb (catches_throwable H) (filter (covers pc) (handlers m)) &&
    forallb (fun q => if instruction_at m q then true else false) (targets_of m pc i next).

  Definition cause_of (why : failure frame) : cause :=
    match why, instruction_at m (failed_at why) with
    | Inapplicable pc f, Some (i, next) =>
      if only_rule_fails pc i next f then cause_at pc i f else IllTyped
    | _, _ => IllTyped
    end.
End Causes.
