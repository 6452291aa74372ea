(** The rules as a function: Klein and Nipkow's [app] and [eff] in one. *)

From Coq Require Import Bool.
From Classproof Require Export Jvm.Rules.

Notation "'let?' x := attempt 'in' rest" := (match attempt with Some x => rest | None => None end)
  (at level 200, x pattern, rest at level 200).
Notation "'require' condition 'in' rest" := (if condition then rest else None)
  (at level 200, rest at level 200, only parsing).

Fixpoint satisfies (t : slot) (d : demand) : bool :=
  match d with Below u => is_subslot t u | Either a b => satisfies t a || satisfies t b end.

(** What is left of the stack. *)
Fixpoint pop_operands (demands : list demand) (s : list slot) : option (list slot) :=
  match demands, s with
  | [], _ => Some s
  | d :: demands, t :: s => require satisfies t d in pop_operands demands s
  | _, [] => None
  end.

Fixpoint split_at {A} (n : nat) (s : list A) : option (list A * list A) :=
  match n, s with
  | O, _ => Some ([], s)
  | S n, x :: s => let? (upper, rest) := split_at n s in Some (x :: upper, rest)
  | _, [] => None
  end.

Definition kind_eq_dec (a b : kind) : {a = b} + {a <> b}.
Proof. decide equality. apply number_eq_dec. Defined.

(** The kind of the one value that these slots hold. *)
Definition kind_held (value : list slot) : option kind :=
  match value with
  | [Null] | [Ref _] | [Uninit _] => Some Reference
  | [Num n] => require negb (is_wide n) in Some (Numeric n)
  | [Half; Num n] => require is_wide n in Some (Numeric n)
  | _ => None
  end.

Definition same_kind (a b : option kind) : bool :=
  match a, b with
  | Some a, Some b => if kind_eq_dec a b then true else false
  | None, None => true
  | _, _ => false
  end.

Definition is_held (k : kind) (value : list slot) : bool := same_kind (kind_held value) (Some k).

Fixpoint is_whole (s : list slot) : bool :=
  match s with
  | [] => true
  | (Null | Ref _ | Uninit _) :: rest => is_whole rest
  | Num n :: rest => negb (is_wide n) && is_whole rest
  | Half :: Num n :: rest => is_wide n && is_whole rest
  | _ => false
  end.

Definition split_whole (n : nat) (s : list slot) : option (list slot * list slot) :=
  let? (upper, rest) := split_at n s in require is_whole upper in Some (upper, rest).

Section Method.
  Variables (H : hierarchy) (this : name) (m : body).

  Definition can_construct (o : origin) (c : name) (ps : list type) : bool :=
    match o with
    | Fresh _ d =>
      (c =? d)%string && satisfies (instance H c) (a_receiver H this a_method (constructor_of c ps))
    | This d =>
      (c =? d)%string || match superclass H d with Some s => (s =? c)%string | None => false end
    end.

  Definition effect (pc : offset) (i : instruction) (f : frame) : option frame :=
    let 'Frame s l u := f in
    match i with
    | Load k i =>
      let value := fetch i (width k) l in require is_held k value in Some (Frame (value ++ s) l u)
    | Store k i =>
      let? (value, s) := split_at (width k) s in
      require is_held k value && Nat.leb (i + width k) (length l) in
      Some (Frame s (overwrite i value l) u)
    | Increment i => require is_held (Numeric Int) (fetch i 1 l) in Some f
    | ArrayLoad References =>
      match s with
      | Num Int :: array :: s => let? t := component array in Some (Frame (t :: s) l u)
      | _ => None
      end
    | Pop n => let? (_, s) := split_whole n s in Some (Frame s l u)
    | Dup n under =>
      let? (upper, s) := split_whole n s in
      let? (lower, s) := split_whole under s in Some (Frame (upper ++ lower ++ upper ++ s) l u)
    | Swap =>
      match s with
      | a :: b :: s => require is_whole [a] && is_whole [b] in Some (Frame (b :: a :: s) l u)
      | _ => None
      end
    | New c =>
      let forget := substitute (Fresh pc c) Top in
      Some (Frame (Uninit (Fresh pc c) :: forget s) (forget l) u)
    | InvokeConstructor c ps =>
      match pop_operands (arguments H ps) s with
      | Some (Uninit o :: s) =>
        require can_construct o c ps in
        let initialize := substitute o (instance H (class_of o)) in
        Some (Frame (initialize s) (initialize l) (stays_uninitialized o u))
      | _ => None
      end
    | Return k =>
      require negb u && same_kind k (option_map kind_of (declared_result m)) in
      let? s := pop_operands (map Below (result_slots H (declared_result m))) s in
      Some (Frame s l u)
    | _ =>
      let? (demands, results) := signature H this i in
      let? s := pop_operands demands s in Some (Frame (results ++ s) l u)
    end.
End Method.
