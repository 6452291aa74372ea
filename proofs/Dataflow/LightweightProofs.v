(** Rose's theorem 6.1.1. No certificate, however forged, gets code without a typing past the
    checker; and every typing gives a certificate with which the checker finds that very typing. *)

From Coq Require Import Bool List NArith Sorted.
From Classproof Require Export Dataflow.Lightweight.
From Classproof Require Import Dataflow.PropagationProofs.
Import ListNotations.

Section Lightweight.
  Context {A : Type} (L : semilattice A) (P : problem L).
  Implicit Types (pending saved : table A) (edges : list (edge A)) (c : certificate A).

  Lemma in_forward p edges q t : In (q, t) (forward p edges) <-> In (q, t) edges /\ (p < q)%N.
  Proof. unfold forward. now rewrite filter_In, N.ltb_lt. Qed.

  Lemma in_backward p edges q t : In (q, t) (backward p edges) <-> In (q, t) edges /\ (q <= p)%N.
  Proof. unfold backward. now rewrite filter_In, N.leb_le. Qed.

  Lemma none_incompatible saved edges :
    find (fun e => negb (is_subsumed L saved e)) edges = None <-> subsumes_all L (get saved) edges.
  Proof.
    split.
    - intros none q t edge. apply is_subsumed_spec, negb_false_iff.
      exact (find_none _ _ none _ edge).
    - intros fit. destruct (find _ edges) as [[q t] |] eqn:found; [| reflexivity].
      apply find_some in found as [fitting%fit%is_subsumed_spec unfit].
      now rewrite fitting in unfit.
  Qed.

  Lemma get_save c p s saved q :
    get (save c p s saved) q = get saved q \/ q = p /\ get (save c p s saved) q = Some s.
  Proof.
    unfold save. destruct (get (labels c) p); [| auto].
    rewrite get_set. destruct (N.eqb_spec p q); auto.
  Qed.

  (** [rest] is a suffix of the points: those that the pass has yet to see. *)
  Definition remaining (rest : list point) : Prop := exists passed, points P = passed ++ rest.

  Lemma remaining_tail p rest : remaining (p :: rest) ->
    remaining rest /\ ~ In p rest /\ forall q, In q rest <-> In q (points P) /\ (p < q)%N.
  Proof.
    intros [passed split]. split; [exists (passed ++ [p]); now rewrite <- app_assoc |].
    pose proof (points_sorted L P) as sorted. rewrite split in *. clear split.
    induction passed as [| r passed IH]; apply sorted_tail in sorted as (sorted & later & fresh).
    - split; [exact fresh |]. intros q. split; [cbn; auto |].
      intros [[<- | inside] after]; [now apply N.lt_irrefl in after | exact inside].
    - destruct (IH sorted) as [once after]. split; [exact once |]. intros q. rewrite after. cbn.
      split; [tauto |]. intros [[<- | inside] beyond]; [| auto].
      destruct (N.lt_asymm _ _ beyond). apply later, in_elt.
  Qed.

  (** * Soundness *)

  Lemma state_at_accepts c p pending state t :
    state_at L c p pending = Accepted state -> get pending p = Some t ->
    exists s, state = Some s /\ le L t s.
  Proof.
    unfold state_at. intros arrived found. rewrite found in arrived.
    destruct (get (frames c) p) as [frame |]; [destruct (leb L t frame) eqn:fit |];
      inversion arrived; [apply leb_le in fit |]; eauto using le_refl.
  Qed.

  (** [types] extends the saved states with stable ones in [rest], which subsume the pending states.
      The proof builds it from the last point backwards. *)
  Record extends_saved (rest : list point) pending saved (types : assignment A) : Prop := {
    elsewhere : forall p, ~ In p rest -> types p = get saved p;
    subsumes_pending : forall p s, In p rest -> get pending p = Some s -> subsumes L types p s;
    typed : forall p s, In p rest -> types p = Some s -> stable L P types p s;
  }.

  Lemma extends_saved_reached c p rest pending pending' raised saved s edges types :
    remaining (p :: rest) -> get saved p = None ->
    state_at L c p pending = Accepted (Some s) -> step P p s = Some edges ->
    subsumes_all L (get (save c p s saved)) (backward p edges) ->
    add_pending L p edges pending = Accepted (pending', raised) ->
    extends_saved rest pending' (save c p s saved) types ->
    extends_saved (p :: rest) pending saved (update types p s).
  Proof.
    intros (_ & fresh & ahead)%remaining_tail unsaved arrived stepped fit_back deferred
      [outside takes settled].
    apply propagate_upper in deferred as [kept fit_ahead].
    assert (rise : assignment_le L types (update types p s)).
    { apply le_update. rewrite outside by exact fresh.
      destruct (get_save c p s saved p) as [-> | [_ ->]]; auto. }
    assert (later : forall q t, In q rest -> subsumes L (get pending') q t ->
                                subsumes L (update types p s) q t).
    { intros q t inside (u & found & lower). eauto using subsumes_monotone, subsumes_smaller. }
    split.
    - cbn. intros q away. rewrite update_other, outside by auto.
      destruct (get_save c p s saved q) as [| [-> _]]; tauto.
    - intros q t [<- | inside] found.
      + destruct (state_at_accepts _ _ _ _ _ arrived found) as (? & [= <-] & lower).
        exists s. auto using update_same.
      + apply later, kept; [exact inside |]. rewrite get_unset.
        now destruct (N.eqb_spec p q) as [<- |].
    - intros r u [<- | inside].
      2: { rewrite update_other by (intros <-; contradiction). eauto using stable_monotone. }
      rewrite update_same. intros [= <-]. exists edges. split; [exact stepped |].
      intros q t edge. destruct (N.lt_ge_cases p q) as [after | before].
      + apply later; [| now apply fit_ahead, in_forward].
        apply ahead. split; [eapply step_bounded; eassumption | exact after].
      + apply (subsumes_monotone L _ _ _ _ rise). unfold subsumes.
        rewrite outside by (intros [_ after%N.lt_nge]%ahead; contradiction).
        now apply fit_back, in_backward.
  Qed.

  Lemma pass_sound c rest : remaining rest -> forall pending saved,
    (forall p, In p rest -> get saved p = None) ->
    check_certificate_from L P c rest pending saved = Accepted tt ->
    exists types, extends_saved rest pending saved types.
  Proof.
    induction rest as [| p rest IH]; intros suffix pending saved unsaved; cbn.
    { exists (get saved). split; auto; intros ? ? []. }
    destruct (remaining_tail _ _ suffix) as (shorter & fresh & _).
    destruct (state_at L c p pending) as [[s |] |] eqn:arrived; [| | discriminate].
    - destruct (step P p s) as [edges |] eqn:stepped; [| discriminate].
      destruct (find _ _) as [[] |] eqn:fit_back;
        [discriminate | apply none_incompatible in fit_back].
      destruct (add_pending L p edges pending) as [[pending' raised] |] eqn:deferred;
        [| discriminate].
      intros [types holds]%(IH shorter).
      + exists (update types p s). eapply extends_saved_reached; eauto using in_eq.
      + intros q inside. destruct (get_save c p s saved q) as [-> | [-> _]]; [| contradiction].
        auto using in_cons.
    - intros [types [outside takes settled]]%(IH shorter); [| auto using in_cons].
      exists types. split.
      + cbn. auto.
      + intros q t [<- | inside] found; [| auto].
        destruct (state_at_accepts _ _ _ _ _ arrived found) as (? & [=] & _).
      + intros q t [<- | inside]; [| auto]. rewrite outside, unsaved by auto using in_eq.
        discriminate.
  Qed.

  Theorem lightweight_sound c : check_certificate L P c = Accepted tt -> typable P.
  Proof.
    intros [types [_ takes settled]]%pass_sound; [| now exists [] | auto using get_empty].
    exists (restrict L P types). apply typing_restrict; [| exact settled].
    apply takes; [apply entry_in_points | apply get_set_same].
  Qed.

  (** * Completeness *)

  Variable types : assignment A.

  Lemma get_add_labels marked p q :
    get (add_labels L P types marked p) q = Some tt <->
    get marked q = Some tt \/ exists t, In (q, t) (backward p (edges_from L P types p)).
  Proof.
    unfold add_labels. revert marked.
    induction (backward p _) as [| [r u] others IH]; intros marked; cbn; [firstorder |].
    rewrite IH, get_set. destruct (N.eqb_spec r q) as [-> | differ]; [split; eauto |].
    firstorder congruence.
  Qed.

  (** The labels are the targets of the backward edges, and no more. *)
  Lemma certified_labels q :
    get (labels (certify L P types)) q = Some tt <->
    exists p t, In p (points P) /\ In (q, t) (backward p (edges_from L P types p)).
  Proof.
    cbn. rewrite <- (rev_involutive (points P)).
    induction (rev (points P)) as [| r others IH]; cbn.
    - rewrite get_empty. split; [discriminate | intros (p & t & [] & _)].
    - rewrite fold_left_app. cbn. rewrite get_add_labels, IH. setoid_rewrite in_app_iff. cbn. split.
      + intros [(p & t & inside & edge) | (t & edge)]; eauto 6.
      + intros (p & t & [inside | [<- | []]] & edge); eauto.
  Qed.

  Lemma add_frames_elsewhere q rest : ~ In q rest -> forall pending needed,
    get (add_frames L P types rest pending needed) q = get needed q.
  Proof.
    induction rest as [| p rest IH]; cbn; intros away pending needed; [reflexivity |].
    destruct (types p) as [s |]; [| auto].
    destruct (add_pending _ _ _ _) as [[] |]; rewrite ?IH by auto;
      destruct (is_subsumed L pending (p, s));
      rewrite ?get_set; destruct (N.eqb_spec p q); tauto.
  Qed.

  Lemma state_at_certified c p pending s :
    assignment_le L (get pending) types -> types p = Some s ->
    get (frames c) p = (if is_subsumed L pending (p, s) then None else Some s) ->
    state_at L c p pending = Accepted (Some s).
  Proof.
    unfold state_at, is_subsumed; cbn. intros lower typed_as ->.
    destruct (get pending p) as [t |] eqn:found; [| reflexivity].
    destruct (lower _ _ found) as (u & same & fit). replace u with s in fit by congruence.
    destruct (leb L s t) eqn:reaches.
    - apply leb_le in reaches. now rewrite (le_antisym L _ _ fit reaches).
    - apply leb_le in fit. now rewrite fit.
  Qed.

  Hypothesis typing : is_typing P types.
  Let c := certify L P types.

  (** At each label that the pass has seen, the typing's state is saved. *)
  Definition has_saved (rest : list point) saved : Prop :=
    forall q s, ~ In q rest -> types q = Some s -> get (labels c) q = Some tt ->
      get saved q = Some s.

  Lemma has_saved_next p rest s saved :
    types p = Some s -> has_saved (p :: rest) saved -> has_saved rest (save c p s saved).
  Proof.
    intros typed_as kept q t away found labelled. destruct (N.eq_dec p q) as [<- | differ].
    - unfold save. rewrite labelled, get_set_same. congruence.
    - destruct (get_save c p s saved q) as [-> | [-> _]]; [| contradiction].
      apply kept; cbn; tauto.
  Qed.

  Lemma pass_complete rest : remaining rest -> forall pending saved needed,
    assignment_le L (get pending) types -> has_saved rest saved ->
    (forall p, In p rest -> get needed p = None) ->
    frames c = add_frames L P types rest pending needed ->
    check_certificate_from L P c rest pending saved = Accepted tt.
  Proof.
    induction rest as [| p rest IH]; intros suffix pending saved needed lower kept blank;
      cbn [add_frames check_certificate_from]; [reflexivity |].
    apply remaining_tail in suffix as (shorter & fresh & ahead).
    destruct (types p) as [s |] eqn:typed_as.
    2: { intros framed. unfold state_at.
         rewrite framed, add_frames_elsewhere, blank by auto using in_eq.
         destruct (get pending p) eqn:found;
           [destruct (lower _ _ found) as (? & ? & _); congruence |].
         apply (IH shorter _ _ needed); auto using in_cons.
         intros q t away there. apply kept; [intros [-> |]; [congruence | auto] | exact there]. }
    destruct (proj2 typing _ _ typed_as) as (edges & stepped & fit).
    assert (leaving : edges_from L P types p = edges)
      by (unfold edges_from; now rewrite typed_as, stepped).
    destruct (propagate_least L types (forward p edges) (unset pending p) [])
      as (pending' & raised & deferred & still_lower).
    { intros q t. rewrite get_unset. destruct (N.eqb p q); [discriminate | apply lower]. }
    { intros q t [edge _]%in_forward. auto. }
    unfold add_pending. rewrite leaving, deferred. intros framed.
    apply (has_saved_next _ _ _ _ typed_as) in kept.
    rewrite (state_at_certified c p pending s lower typed_as), stepped, deferred.
    2: { rewrite framed, add_frames_elsewhere by exact fresh.
         destruct (is_subsumed L pending (p, s)); auto using in_eq, get_set_same. }
    rewrite (proj2 (none_incompatible _ _)).
    - refine (IH shorter _ _ _ still_lower kept _ framed). intros q inside.
      destruct (is_subsumed L pending (p, s)); rewrite ?get_set; auto using in_cons.
      destruct (N.eqb_spec p q) as [<- |]; [contradiction | auto using in_cons].
    - intros q t back. pose proof back as [edge before]%in_backward.
      destruct (fit _ _ edge) as (u & found & fitting). exists u. split; [| exact fitting].
      apply kept; [intros [_ after%N.lt_nge]%ahead; contradiction | exact found |].
      apply certified_labels. exists p, t. rewrite leaving.
      split; [apply (step_bounded L P _ _ _ stepped) | exact back].
  Qed.

  Theorem lightweight_complete : check_certificate L P (certify L P types) = Accepted tt.
  Proof.
    apply pass_complete with (needed := empty); auto using get_empty.
    - now exists [].
    - apply set_le; [apply empty_le | apply typing].
    - intros q s away (edges & stepped & _)%(proj2 typing). destruct away.
      apply (step_bounded L P _ _ _ stepped).
  Qed.
End Lightweight.
