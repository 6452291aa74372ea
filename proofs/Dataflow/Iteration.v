(** A loop that is known to end. Its recursion is on the proof of that, which extraction erases, so
    there is no fuel to run out. *)

Inductive turn (S R : Type) := Again (state : S) | Done (result : R).
Arguments Again {S R}.
Arguments Done {S R}.

Section Iteration.
  Context {S R : Type} (advance : S -> turn S R).

  Definition follows (next state : S) : Prop := advance state = Again next.

  Fixpoint run (state : S) (ends : Acc follows state) {struct ends} : R :=
    match advance state as it return advance state = it -> R with
    | Again next => fun advanced => run next (Acc_inv ends advanced)
    | Done result => fun _ => result
    end eq_refl.

  (** The generator lets Coq itself compute 2^64 turns before it must open the opaque proof. *)
  Definition iterate (ends : well_founded follows) (state : S) : R :=
    run state (Acc_intro_generator 64 ends state).

  Lemma iterate_invariant (invariant : S -> Prop) (goal : R -> Prop) ends :
    (forall state, invariant state ->
      match advance state with Again next => invariant next | Done result => goal result end) ->
    forall state, invariant state -> goal (iterate ends state).
  Proof.
    intros kept state. unfold iterate. generalize (Acc_intro_generator 64 ends state).
    induction (ends state) as [state _ IH]. intros [smaller] holds%kept. cbn.
    generalize (eq_refl (advance state)). revert holds.
    generalize (advance state) at 1 3 4. intros [next | result] holds advanced; auto.
  Qed.
End Iteration.
