(** The solutions of the inequalities that come from a problem are its typings, so solving them
    infers the least typing. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Constraints.
From Classproof Require Import Dataflow.Assignments Dataflow.InequalitiesProofs.
Import ListNotations.

Section Constraints.
  Context {A : Type} (L : semilattice A) (P : problem L) (successors : point -> list point).

  Hypothesis has_all_edges :
    forall p s edges q t, step P p s = Some edges -> In (q, t) edges -> In q (successors p).

  Lemma edge_inequality_satisfied types p q :
    satisfies L types (edge_inequality L P p q) <->
    forall s, types p = Some s ->
      exists edges, step P p s = Some edges /\ forall t, In (q, t) edges -> subsumes L types q t.
  Proof.
    unfold satisfies; cbn. unfold edge_transfer; cbn.
    destruct (types p) as [s |]; [| split; [discriminate | now exists None]]. split.
    - intros bounded ? [= <-]. destruct (step P p s) as [edges |]; [| now destruct bounded].
      exists edges. split; [reflexivity |]. intros t edge. apply subsumes_value.
      revert edge. now apply join_edges_to_least.
    - intros holds. destruct (holds s eq_refl) as (edges & -> & fit).
      apply join_edges_to_least. intros t edge. now apply subsumes_value, fit.
  Qed.

  Lemma typing_solves types :
    is_typing P types -> is_solution L (inequalities_of L P successors) types.
  Proof.
    intros [entered settled] i [<- | (p & _ & (q & <- & _)%in_map_iff)%in_flat_map].
    - exists (Some (start P)). split; [reflexivity |].
      exact (proj1 (subsumes_value L _ _ _) entered).
    - apply edge_inequality_satisfied. intros s (edges & stepped & fit)%settled. eauto.
  Qed.

  Lemma solution_is_stable types : is_solution L (inequalities_of L P successors) types ->
    subsumes L types (entry P) (start P) /\
    forall p s, In p (points P) -> types p = Some s -> stable L P types p s.
  Proof.
    intros solved. split.
    { destruct (solved _ (in_eq _ _)) as (? & [= <-] & bounded).
      exact (proj2 (subsumes_value L _ _ _) bounded). }
    intros p s inside found.
    assert (flows : forall q, In q (p :: successors p) ->
    satisfies L types (edge_inequality L P p q)).
    { intros q target. apply solved, in_cons, in_flat_map. eauto using in_map. }
    destruct (proj1 (edge_inequality_satisfied _ _ _) (flows p (in_eq _ _)) s found)
      as (edges & stepped & _).
    exists edges. split; [exact stepped |]. intros q t edge.
    assert (target : In q (p :: successors p)) by (right; eauto).
    destruct (proj1 (edge_inequality_satisfied _ _ _) (flows q target) s found)
      as (same & again & fit).
    apply fit. congruence.
  Qed.

  Lemma constraints_infer_least : infers_least_typing L P (infer_by_constraints L P successors).
  Proof.
    unfold infer_by_constraints. generalize (solve_is_correct L (inequalities_of L P successors)).
    destruct (solve _ _) as [t |].
    2: { intros unsolvable [types solved%typing_solves]. exact (unsolvable _ solved). }
    intros [[entered settled]%solution_is_stable lowest]. split; [| auto using typing_solves].
    split; [exact entered |]. intros p s found. apply settled; [| exact found].
    (* Being the least solution, it has no state outside the points. *)
    pose proof (lowest _ (typing_solves _ (typing_restrict L P _ entered settled))) as confined.
    now destruct (confined _ _ found) as (u & [inside _]%restrict_some & _).
  Qed.

  Theorem infer_by_constraints_correct :
    ((exists t, infer_by_constraints L P successors = Accepted t) <-> typable P) /\
    forall t, infer_by_constraints L P successors = Accepted t ->
      is_typing P (get t) /\ forall types, is_typing P types -> assignment_le L (get t) types.
  Proof. apply infers_least_typing_spec, constraints_infer_least. Qed.
End Constraints.
