(** The solver of definite inequalities succeeds exactly when there is a solution, and gives the
    least. It stays below every solution, and each unsatisfied inequality depends on a variable in
    the worklist. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Inequalities.
From Classproof Require Import Dataflow.Iteration Dataflow.PropagationProofs Dataflow.Worklist.
Import ListNotations.

Section Inequalities.
  Context {A : Type} (L : semilattice A).
  Implicit Types (values : assignment A) (t : table A) (system some : list (inequality L)).

  Lemma term_induction (Q : term L -> Prop) :
    (forall a, Q (Const a)) -> (forall v, Q (Var v)) ->
    (forall f arguments, Forall Q arguments -> Q (Apply f arguments)) -> forall e, Q e.
  Proof.
    intros constant variable application. fix IH 1.
    intros [a | v | f arguments]; [apply constant | apply variable | apply application].
    induction arguments as [| e rest IHrest]; constructor; [apply IH | exact IHrest].
  Qed.

  Lemma subsumes_value values v s : subsumes L values v s <-> bottom_le L (Some s) (values v).
  Proof.
    unfold subsumes; cbn. destruct (values v).
    - split; [now intros (? & [= <-] & ?) | eauto].
    - split; [intros (? & [=] & _) | intros []].
  Qed.

  Lemma assignment_le_value values values' v :
    assignment_le L values values' -> bottom_le L (values v) (values' v).
  Proof.
    intros rise. destruct (values v) eqn:found; [now apply subsumes_value, rise | exact I].
  Qed.

  Lemma evaluate_monotone values values' e : assignment_le L values values' ->
    forall y, evaluate L values' e = Some y ->
    exists x, evaluate L values e = Some x /\ bottom_le L x y.
  Proof.
    intros rise. induction e as [a | v | f arguments IH] using term_induction; cbn; intros y.
    - intros [= <-]. exists (Some a). split; [reflexivity | apply le_refl].
    - intros [= <-]. eauto using assignment_le_value.
    - destruct (all_defined (map (evaluate L values') arguments)) as [ys |] eqn:defined;
        [| discriminate].
      enough (exists xs, all_defined (map (evaluate L values) arguments) = Some xs /\
                         Forall2 (bottom_le L) xs ys) as (xs & -> & lower)
        by now apply call_monotone.
      revert ys defined. induction IH as [| e rest head _ tail]; cbn; intros ys.
      { intros [= <-]. eauto. }
      destruct (evaluate L values' e) as [z |]; [| discriminate].
      destruct (all_defined (map (evaluate L values') rest)) as [zs |]; intros [= <-].
      destruct (head _ eq_refl) as (x & -> & lower), (tail _ eq_refl) as (xs & -> & all_lower).
      cbn. eauto.
  Qed.

  (** * The index *)

  Lemma dependents_add index i v j :
    In j (dependents L (add_dependent L index i) v) <->
    In j (dependents L index v) \/ i = j /\ In v (variables_of L (fst i)).
  Proof.
    unfold add_dependent. revert index.
    induction (variables_of L (fst i)) as [| w rest IH]; intros index; cbn; [tauto |].
    rewrite IH. unfold dependents at 1. rewrite get_set. fold (dependents L index v).
    destruct (N.eqb_spec w v) as [-> |]; cbn; [tauto |]. fold (dependents L index v). tauto.
  Qed.

  Lemma dependents_index_of system v i :
    In i (dependents L (index_of L system) v) <-> In i system /\ In v (variables_of L (fst i)).
  Proof.
    unfold index_of. induction system as [| j rest IH] using rev_ind.
    - unfold dependents. cbn [fold_left]. rewrite get_empty. cbn. tauto.
    - rewrite fold_left_app. cbn [fold_left]. rewrite dependents_add, IH, in_app_iff. cbn.
      intuition (subst; auto).
  Qed.

  (** * One round *)

  (** The inequality holds if its term is read in the [old] values and its bound in the [new]. *)
  Definition satisfied_after (old new : assignment A) (i : inequality L) : Prop :=
    exists x, evaluate L old (fst i) = Some x /\ bottom_le L x (bound_value new (snd i)).

  Lemma lower_bounds_sufficient t values some : forall asked all,
    lower_bounds L t some asked = Accepted all -> subsumes_all L values all ->
    subsumes_all L values asked /\ Forall (satisfied_after (get t) values) some.
  Proof.
    induction some as [| [e b] rest IH]; intros asked all; cbn; [intros [= ->]; auto |].
    destruct (evaluate L (get t) e) as [[s |] |] eqn:evaluated; [destruct b as [v | a] | |];
      try destruct (leb L s a) eqn:within; try discriminate;
      intros done fit; destruct (IH _ _ done fit) as [fit_asked met];
      (split; [intros q u edge; apply fit_asked; auto using in_cons |]);
      (constructor; [eexists; split; [exact evaluated |] | exact met]).
    - apply subsumes_value, fit_asked, in_eq.
    - now apply leb_le.
    - exact I.
  Qed.

  Lemma lower_bounds_least t values some :
    assignment_le L (get t) values -> is_solution L some values ->
    forall asked, subsumes_all L values asked ->
    exists all, lower_bounds L t some asked = Accepted all /\ subsumes_all L values all.
  Proof.
    intros lower. induction some as [| [e b] rest IH]; intros solved asked fit; cbn; [eauto |].
    specialize (IH (fun i later => solved i (or_intror later))).
    destruct (solved _ (in_eq _ _)) as (y & evaluated & bounded). cbn in evaluated, bounded.
    destruct (evaluate_monotone _ _ _ lower _ evaluated) as ([s |] & -> & less); [| auto].
    pose proof (le_trans (with_bottom L) _ _ _ less bounded) as within. destruct b as [v | a].
    - apply IH. intros q u [[= <- <-] | early]; [now apply subsumes_value | auto].
    - rewrite (proj2 (leb_le L s a) within). auto.
  Qed.

  Lemma enforce_least t values some : assignment_le L (get t) values -> is_solution L some values ->
    exists t' raised, enforce L some t = Accepted (t', raised) /\ assignment_le L (get t') values.
  Proof.
    intros lower solved. unfold enforce.
    destruct (lower_bounds_least _ _ _ lower solved []) as (asked & -> & fit); [intros ? ? [] |].
    destruct (propagate_least L _ _ t [] lower fit) as (t' & raised & -> & still_lower). eauto.
  Qed.

  Definition depends_on (i : inequality L) (Q : variable -> Prop) : Prop :=
    exists v, In v (variables_of L (fst i)) /\ Q v.

  Lemma evaluate_unchanged old new (raised : list variable) e :
    (forall v, In v raised \/ new v = old v) ->
    (exists v, In v (variables_of L e) /\ In v raised) \/ evaluate L new e = evaluate L old e.
  Proof.
    intros reported. induction e as [a | v | f arguments IH] using term_induction; cbn; [auto | |].
    - destruct (reported v) as [| ->]; eauto.
    - enough ((exists v, In v (flat_map (variables_of L) arguments) /\ In v raised) \/
              map (evaluate L new) arguments = map (evaluate L old) arguments) as [| ->] by auto.
      induction IH as [| e rest head _ tail]; cbn; [auto |].
      destruct head as [(v & ? & ?) | ->], tail as [(w & ? & ?) | ->]; eauto 6 using in_or_app.
  Qed.

  Lemma enforce_satisfies some t t' raised i : enforce L some t = Accepted (t', raised) ->
    In i some \/ satisfies L (get t) i ->
    depends_on i (fun v => In v raised) \/ satisfies L (get t') i.
  Proof.
    unfold enforce. destruct (lower_bounds L t some []) as [asked |] eqn:demanded; [| discriminate].
    destruct (propagate L asked t []) as [result |] eqn:done; intros [= ->] due.
    destruct (propagate_upper L _ _ _ _ _ done) as [rise fit].
    destruct (evaluate_unchanged (get t) (get t') raised (fst i)) as [| same]; [| now left |].
    { intros v. destruct (propagate_reports L _ _ _ _ _ v done); tauto. }
    right. unfold satisfies. rewrite same. destruct due as [enforced | (x & evaluated & bounded)].
    - destruct (lower_bounds_sufficient _ _ _ _ _ demanded fit) as [_ met].
      rewrite Forall_forall in met. exact (met _ enforced).
    - exists x. split; [exact evaluated |]. destruct (snd i) as [v | a]; [| exact bounded].
      exact (le_trans (with_bottom L) _ _ _ bounded (assignment_le_value _ _ v rise)).
  Qed.

  (** * The loop *)

  Variable system : list (inequality L).

  Definition le_all_solutions t : Prop :=
    forall values, is_solution L system values -> assignment_le L (get t) values.

  Definition solver_invariant (state : table A * worklist) : Prop :=
    le_all_solutions (fst state) /\
    forall i, In i system ->
      depends_on i (fun v => in_worklist v (snd state)) \/ satisfies L (get (fst state)) i.

  Definition is_correct_result (result : outcome (conflict L) (table A)) : Prop :=
    match result with
    | Accepted t => is_solution L system (get t) /\ le_all_solutions t
    | Refused _ => forall values, ~ is_solution L system values
    end.

  Lemma round_keeps_invariant some t work : incl some system -> le_all_solutions t ->
    (forall i, In i system ->
      depends_on i (fun v => in_worklist v work) \/ In i some \/ satisfies L (get t) i) ->
    match enforce L some t with
    | Accepted (t', raised) => solver_invariant (t', push_all raised work)
    | Refused why => is_correct_result (Refused why)
    end.
  Proof.
    intros part lowest due.
    pose proof (fun values (solved : is_solution L system values) =>
      enforce_least t values some (lowest _ solved) (fun i it => solved i (part i it))) as bounded.
    destruct (enforce L some t) as [[t' raised] |] eqn:done; [split; cbn |].
    - now intros values (? & ? & [= <- _] & lower)%bounded.
    - intros i
        [(v & read & waiting) | [(v & read & risen) |]%(enforce_satisfies _ _ _ _ _ done)]%due;
        [left; exists v; rewrite in_push_all .. |]; auto.
    - intros values (? & ? & [=] & _)%bounded.
  Qed.

  Lemma solve_is_correct : is_correct_result (solve L system).
  Proof.
    pose proof (round_keeps_invariant system empty Empty (incl_refl _)
      (fun values _ => empty_le L values) (fun i it => or_intror (or_introl it))) as first.
    unfold solve. destruct (enforce L system empty) as [[t0 raised0] |]; [| exact first].
    apply iterate_invariant with (invariant := solver_invariant); [clear first | exact first].
    intros [t [| a v b]] [lowest due]; cbn in lowest, due; cbn [solver_step].
    { split; [| exact lowest]. intros i [(v & _ & []) | holds]%due. exact holds. }
    generalize (round_keeps_invariant (dependents L (index_of L system) v) t (meld a b)).
    destruct (enforce _ _ t) as [[t' raised] |]; intros round;
      (apply round; [now intros i [inside _]%dependents_index_of | exact lowest |]).
    all: intros i inside; destruct (due i inside) as [(w & read & [<- | waiting]) |]; auto;
      [right; left; now apply dependents_index_of | left; exists w; now rewrite in_meld].
  Qed.

  Theorem constraints_correct :
    ((exists t, solve L system = Accepted t) <-> exists values, is_solution L system values) /\
    forall t, solve L system = Accepted t ->
      is_solution L system (get t) /\
      forall values, is_solution L system values -> assignment_le L (get t) values.
  Proof.
    pose proof (solve_is_correct) as answer. split; [split |].
    - intros [t solved]. rewrite solved in answer. exists (get t). apply answer.
    - intros [values solution]. destruct (solve L system); [eauto | destruct (answer _ solution)].
    - intros t solved. now rewrite solved in answer.
  Qed.
End Inequalities.
