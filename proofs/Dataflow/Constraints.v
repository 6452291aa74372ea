(** Inference by constraints (Coglio, Goldberg and Qian, 2): a variable for each point, and for each
    edge of the control flow graph an inequality that bounds what flows along it. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Inequalities.
Import ListNotations.

Section Constraints.
  Context {A : Type} (L : semilattice A) (P : problem L).

  (** Joins the states on the edges to [q], and gives the bottom if there are none. *)
  Fixpoint join_edges_to (q : point) (edges : list (edge A)) : option (option A) :=
    match edges with
    | [] => Some None
    | (r, s) :: rest =>
        if N.eqb r q
        then match join_edges_to q rest with Some x => bottom_join L (Some s) x | None => None end
        else join_edges_to q rest
    end.

  Definition edge_transfer (p q : point) (arguments : list (option A)) : option (option A) :=
    match hd None arguments with
    | None => Some None
    | Some s => match step P p s with Some edges => join_edges_to q edges | None => None end
    end.

  Lemma join_edges_to_least q edges u :
    (exists x, join_edges_to q edges = Some x /\ bottom_le L x u) <->
    forall s, In (q, s) edges -> bottom_le L (Some s) u.
  Proof.
    induction edges as [| [r s] rest IH]; cbn [join_edges_to In];
      [split; [tauto | now exists None] |].
    destruct (N.eqb_spec r q) as [-> | differ]; [split | rewrite IH; intuition congruence || auto].
    - intros (z & joined & bounded). destruct (join_edges_to q rest) as [x |]; [| discriminate].
      apply bottom_join_upper in joined as [first others]. pose proof (le_trans (with_bottom L)).
      intros t [[= <-] | later]; [| apply IH; [exists x; split |]];
        cbn [le with_bottom] in *; eauto.
    - intros bounded. destruct (proj2 IH) as (x & -> & others); auto using bottom_join_least.
  Qed.

  Lemma edge_transfer_monotone p q xs ys y :
    Forall2 (bottom_le L) xs ys -> edge_transfer p q ys = Some y ->
    exists x, edge_transfer p q xs = Some x /\ bottom_le L x y.
  Proof.
    unfold edge_transfer. intros [| [s |] [s' |] ? ? lower _]; cbn [hd]; try (now exists None).
    destruct (step P p s') as [edges' |] eqn:stepped; [intros gathered | discriminate].
    destruct (step_monotone L P _ _ _ _ lower stepped) as (edges & -> & covered).
    apply join_edges_to_least. intros t (t' & edge & less)%covered.
    apply (le_trans (with_bottom L) (Some t) (Some t') y less). revert edge.
    apply join_edges_to_least.
    exists y. split; [exact gathered | apply (le_refl (with_bottom L))].
  Qed.

  Definition edge_inequality (p q : point) : inequality L :=
    (Apply {| call := edge_transfer p q; call_monotone := edge_transfer_monotone p q |} [Var p],
      AtMostVar q).

  (** The control flow graph gives the points that may follow a point, whatever its state. *)
  Variable successors : point -> list point.

  (** There is an inequality for the start and for each edge. One more, from each point to itself,
      asks that its instruction applies even if it has no successor. *)
  Definition inequalities_of : list (inequality L) :=
    (Const (start P), AtMostVar (entry P)) ::
    flat_map (fun p => map (edge_inequality p) (p :: successors p)) (points P).

  Definition failure_of_conflict (why : conflict L) : failure A :=
    match why with
    | NoJoin why => why
    | Violated (Apply _ [Var p], AtMostVar q) so_far =>
        let s := match get so_far p with Some s => s | None => start P end in
        if step P p s then Incompatible q s else Inapplicable p s
    | Violated _ _ => Incompatible (entry P) (start P)
    end.

  Definition infer_by_constraints : outcome (failure A) (table A) :=
    match solve L inequalities_of with
    | Accepted t => Accepted t
    | Refused why => Refused (failure_of_conflict why)
    end.
End Constraints.
