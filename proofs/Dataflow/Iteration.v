(** A loop that is known to end. Its recursion is on the proof of that, which extraction erases, so
    there is no fuel to run out. *)

Inductive loop_step (S R : Type) := Continue (state : S) | Done (result : R).
Arguments Continue {S R}.
Arguments Done {S R}.

Section Iteration.
  Context {S R : Type} (advance : S -> loop_step S R).

  Definition is_next_state (next state : S) : Prop := advance state = Continue next.

  Fixpoint run (state : S) (ends : Acc is_next_state state) {struct ends} : R :=
    match advance state as it return advance state = it -> R with
    | Continue next => fun advanced => run next (Acc_inv ends advanced)
    | Done result => fun _ => result
    end eq_refl.

  (** Runs the loop to its end. The generator lets Coq itself compute 2^64 steps before it must open
      the opaque proof. *)
  Definition iterate (ends : well_founded is_next_state) (state : S) : R :=
    run state (Acc_intro_generator 64 ends state).

  Lemma iterate_invariant (invariant : S -> Prop) (goal : R -> Prop) ends :
    (forall state, invariant state ->
      match advance state with Continue next => invariant next | Done result => goal result end) ->
    forall state, invariant state -> goal (iterate ends state).
  Proof.
    intros kept state. unfold iterate. generalize (Acc_intro_generator 64 ends state).
    induction (ends state) as [state _ IH]. intros [smaller] holds%kept. cbn.
    generalize (eq_refl (advance state)). revert holds.
    generalize (advance state) at 1 3 4. intros [next | result] holds advanced; auto.
  Qed.
End Iteration.
