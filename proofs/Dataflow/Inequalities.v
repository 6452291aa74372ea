(** Definite inequalities and their least solution (Coglio, Goldberg and Qian, 2.1). The paper
    orders values the other way up, so its greatest solution is this least one.

    Variables are numbered like points, and a value is an [option A] with [None] at the bottom. The
    solver starts there, and whenever it raises a variable it looks again at what reads that. *)

From Coq Require Import FMapPositive List NArith Wellfounded.
From Classproof Require Export Dataflow.TopAndBottom Dataflow.Problem.
From Classproof Require Import Dataflow.Iteration Dataflow.PropagationProofs Dataflow.Worklist.
Import ListNotations.

Section Inequalities.
  Context {A : Type} (L : semilattice A).

  Definition variable := point.
  Definition value := option A.

  (** A monotone function may have no result, which counts as being above every value. *)
  Record monotone_function := {
    call : list value -> option value;
    call_monotone : forall xs ys y, Forall2 (bottom_le L) xs ys -> call ys = Some y ->
      exists x, call xs = Some x /\ bottom_le L x y;
  }.

  Inductive term :=
  | Const (a : A)
  | Var (v : variable)
  | Apply (f : monotone_function) (arguments : list term).

  (** A bound is never a function of variables, which is what makes an inequality definite. *)
  Inductive bound := AtMostVar (v : variable) | AtMostConst (a : A).

  Definition inequality : Type := term * bound.

  Fixpoint all_defined (results : list (option value)) : option (list value) :=
    match results with
    | [] => Some []
    | Some x :: rest => option_map (cons x) (all_defined rest)
    | None :: _ => None
    end.

  Fixpoint evaluate (values : assignment A) (e : term) : option value :=
    match e with
    | Const a => Some (Some a)
    | Var v => Some (values v)
    | Apply f arguments =>
        match all_defined (map (evaluate values) arguments) with
        | Some xs => call f xs
        | None => None
        end
    end.

  Definition bound_value (values : assignment A) (b : bound) : value :=
    match b with AtMostVar v => values v | AtMostConst a => Some a end.

  Definition satisfies (values : assignment A) (i : inequality) : Prop :=
    exists x, evaluate values (fst i) = Some x /\ bottom_le L x (bound_value values (snd i)).

  Definition is_solution (system : list inequality) (values : assignment A) : Prop :=
    forall i, In i system -> satisfies values i.

  (** * The solver *)

  Inductive conflict :=
  | Violated (i : inequality) (so_far : table A) (* Raising variables cannot satisfy [i]. *)
  | NoJoin (why : failure A).                     (* Two lower bounds of a variable have no join. *)

  (** Adds to [asked] the lower bound that each of the inequalities [some] puts on a variable. *)
  Fixpoint lower_bounds (t : table A) (some : list inequality) (asked : list (edge A))
      : outcome conflict (list (edge A)) :=
    match some with
    | [] => Accepted asked
    | (e, b) :: rest =>
        match evaluate (get t) e, b with
        | None, _ => Refused (Violated (e, b) t)
        | Some None, _ => lower_bounds t rest asked
        | Some (Some s), AtMostVar v => lower_bounds t rest ((v, s) :: asked)
        | Some (Some s), AtMostConst a =>
            if leb L s a then lower_bounds t rest asked else Refused (Violated (e, b) t)
        end
    end.

  (** Raises variables to the lower bounds that [some] put on them. Gives the new values, and the
      variables that have risen. *)
  Definition enforce (some : list inequality) (t : table A)
      : outcome conflict (table A * list variable) :=
    match lower_bounds t some [] with
    | Refused why => Refused why
    | Accepted asked =>
        match propagate L asked t [] with
        | Refused why => Refused (NoJoin why)
        | Accepted result => Accepted result
        end
    end.

  Fixpoint variables_of (e : term) : list variable :=
    match e with
    | Const _ => []
    | Var v => [v]
    | Apply _ arguments => flat_map variables_of arguments
    end.

  Definition dependents (index : table (list inequality)) (v : variable) : list inequality :=
    match get index v with Some found => found | None => [] end.

  Definition add_dependent (index : table (list inequality)) (i : inequality) :=
    fold_left (fun index v => set index v (i :: dependents index v)) (variables_of (fst i)) index.

  Definition index_of (system : list inequality) := fold_left add_dependent system empty.

  Definition solver_step (index : table (list inequality)) (state : table A * worklist)
      : loop_step (table A * worklist) (outcome conflict (table A)) :=
    let (t, work) := state in
    match work with
    | Empty => Done (Accepted t)
    | Node a v b =>
        match enforce (dependents index v) t with
        | Accepted (t', raised) => Continue (t', push_all raised (meld a b))
        | Refused why => Done (Refused why)
        end
    end.

  Lemma lower_bounds_bounded t some : forall asked all v s,
    lower_bounds t some asked = Accepted all -> In (v, s) all ->
    In (v, s) asked \/ exists e, In (e, AtMostVar v) some.
  Proof.
    induction some as [| [e b] rest IH]; intros asked all v s; cbn; [intros [= ->]; auto |].
    destruct (evaluate (get t) e) as [[u |] |], b as [w | a]; try destruct (leb L u a);
      try discriminate; intros done edge; destruct (IH _ _ _ _ done edge) as [early | []]; eauto.
    destruct early as [[= -> _] |]; eauto.
  Qed.

  (** The solver terminates, since only the finitely many variables that are bounds in the index can
      rise. *)
  Lemma solver_terminates index : well_founded (is_next_state (solver_step index)).
  Proof.
    pose (bounds (i : inequality) := match snd i with AtMostVar v => [v] | _ => [] end).
    pose (indexed := flat_map snd (PositiveMap.elements index)).
    eapply wf_incl; [| exact (termination_order_wf L (flat_map bounds indexed))].
    intros next [t [| a v b]]; unfold is_next_state, solver_step, enforce; [discriminate |].
    destruct (lower_bounds _ _ _) as [asked |] eqn:demanded; [| discriminate].
    destruct (propagate L asked t []) as [[t' raised] |] eqn:done; intros [= <-].
    refine (propagate_decreases L _ _ _ _ _ _ _ _ _ done). intros q s edge.
    destruct (lower_bounds_bounded _ _ _ _ _ _ demanded edge) as [[] | [e reads]].
    apply in_flat_map. exists (e, AtMostVar q). split; [| now left].
    unfold dependents in reads. destruct (get index v) as [found |] eqn:there; [| destruct reads].
    apply in_flat_map. eexists. split; [apply PositiveMap.elements_correct, there | easy].
  Qed.

  Definition solve (system : list inequality) : outcome conflict (table A) :=
    match enforce system empty with
    | Refused why => Refused why
    | Accepted (t, raised) =>
        let index := index_of system in
        iterate (solver_step index) (solver_terminates index) (t, push_all raised Empty)
    end.
End Inequalities.

Arguments AtMostVar {A}.
Arguments AtMostConst {A}.
Arguments Const {A L}.
Arguments Var {A L}.
Arguments Apply {A L}.
Arguments Violated {A L}.
Arguments NoJoin {A L}.
