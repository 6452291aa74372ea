(** The rules as a function: Klein and Nipkow's [app] and [eff] in one. *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Rules.

Notation "'let?' x := attempt 'in' rest" := (match attempt with Some x => rest | None => None end)
  (at level 200, x pattern, rest at level 200).
Notation "'require' condition 'in' rest" := (if condition then rest else None)
  (at level 200, rest at level 200, only parsing).

Fixpoint matchesb (t : verification_type) (d : expected_type) : bool :=
  match d with AssignableTo u => is_assignable t u | Either a b => matchesb t a || matchesb t b end.

(** Pops operands of the expected types, and gives what is left of the stack. *)
Fixpoint pop_operands (expected : list expected_type) (s : list verification_type)
    : option (list verification_type) :=
  match expected, s with
  | [], _ => Some s
  | d :: expected, t :: s => require matchesb t d in pop_operands expected s
  | _, [] => None
  end.

Fixpoint split_at {A} (n : nat) (s : list A) : option (list A * list A) :=
  match n, s with
  | O, _ => Some ([], s)
  | S n, x :: s => let? (upper, rest) := split_at n s in Some (x :: upper, rest)
  | _, [] => None
  end.

Definition kind_eq_dec (a b : kind) : {a = b} + {a <> b}.
Proof. decide equality. apply numeric_type_eq_dec. Defined.

(** Gives the kind of the value in these slots, or [None] unless they hold exactly one. *)
Definition kind_of_slots (value : list verification_type) : option kind :=
  match value with
  | [Null] | [Ref _] | [Uninit _] => Some Reference
  | [Num n] => require negb (is_category2 n) in Some (Numeric n)
  | [SecondSlot; Num n] => require is_category2 n in Some (Numeric n)
  | _ => None
  end.

Definition same_kind (a b : option kind) : bool :=
  match a, b with
  | Some a, Some b => if kind_eq_dec a b then true else false
  | None, None => true
  | _, _ => false
  end.

Definition has_kindb (k : kind) (value : list verification_type) : bool :=
  same_kind (kind_of_slots value) (Some k).

Fixpoint whole_valuesb (s : list verification_type) : bool :=
  match s with
  | [] => true
  | (Null | Ref _ | Uninit _) :: rest => whole_valuesb rest
  | Num n :: rest => negb (is_category2 n) && whole_valuesb rest
  | SecondSlot :: Num n :: rest => is_category2 n && whole_valuesb rest
  | _ => false
  end.

Definition split_values (n : nat) (s : list verification_type)
    : option (list verification_type * list verification_type) :=
  let? (upper, rest) := split_at n s in require whole_valuesb upper in Some (upper, rest).

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  Definition may_call_initb (o : uninit_type) (c : name) (ps : list type) : bool :=
    match o with
    | Uninitialized _ d =>
      (c =? d)%string &&
      matchesb (class_type H c) (expect_receiver H this method_kind (constructor_ref c ps))
    | UninitializedThis d =>
      (c =? d)%string || match superclass H d with Some s => (s =? c)%string | None => false end
    end.

  Definition effect (pc : offset) (i : instruction) (f : frame) : option frame :=
    let 'Frame s l u := f in
    match i with
    | Load k i =>
      let value := get_locals i (kind_size k) l in
      require has_kindb k value in Some (Frame (value ++ s) l u)
    | Store k i =>
      let? (value, s) := split_at (kind_size k) s in
      require has_kindb k value && Nat.leb (i + kind_size k) (length l) in
      Some (Frame s (set_locals i value l) u)
    | Increment i => require has_kindb (Numeric Int) (get_locals i 1 l) in Some f
    | ArrayLoad References =>
      match s with
      | Num Int :: array :: s => let? t := component_type array in Some (Frame (t :: s) l u)
      | _ => None
      end
    | Pop n => let? (_, s) := split_values n s in Some (Frame s l u)
    | Dup n under =>
      let? (upper, s) := split_values n s in
      let? (lower, s) := split_values under s in Some (Frame (upper ++ lower ++ upper ++ s) l u)
    | Swap =>
      match s with
      | a :: b :: s =>
        require whole_valuesb [a] && whole_valuesb [b] in Some (Frame (b :: a :: s) l u)
      | _ => None
      end
    | New c =>
      let forget := substitute (Uninitialized pc c) Top in
      Some (Frame (Uninit (Uninitialized pc c) :: forget s) (forget l) u)
    | InvokeConstructor c ps =>
      match pop_operands (expect_arguments H ps) s with
      | Some (Uninit o :: s) =>
        require may_call_initb o c ps in
        let initialize := substitute o (class_type H (class_of o)) in
        Some (Frame (initialize s) (initialize l) (flag_after_init o u))
      | _ => None
      end
    | Return k =>
      require negb u && same_kind k (option_map kind_of (return_type m)) in
      let? s := pop_operands (map AssignableTo (result_slots H (return_type m))) s in
      Some (Frame s l u)
    | _ =>
      let? (expected, results) := type_transition H this i in
      let? s := pop_operands expected s in Some (Frame (results ++ s) l u)
    end.
End Method.
