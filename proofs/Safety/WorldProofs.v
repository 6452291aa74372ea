(** Each change of the heap keeps the world sound, and what conformed before it conforms after. *)

From Coq Require Import Lia PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Pointwise Safety.Conformance.

Lemma later_refl d w : later d w w.
Proof. now split. Qed.

Lemma later_trans d w1 w2 w3 : later d w1 w2 -> later d w2 w3 -> later d w1 w3.
Proof. intros [] []. split; auto. Qed.

Lemma later_fewer d w w' : later (S d) w w' -> later d w w'.
Proof. intros []. split; auto. Qed.

Lemma shape_at_extend h new stage a s :
  shape_at h a = Some s -> shape_at (extend h new stage) a = Some s.
Proof.
  unfold shape_at. simpl. intros there. rewrite nth_error_app1; [easy|]. apply nth_error_Some.
  congruence.
Qed.

Lemma stage_of_extend h new stage a s :
  shape_at h a = Some s -> stage_of (extend h new stage) a = stage_of h a.
Proof.
  intros there. simpl. destruct (Nat.eqb_spec a (next_address h)) as [->|]; [|reflexivity].
  unfold shape_at in there. now rewrite (proj2 (nth_error_None _ _)) in there.
Qed.

Lemma newest h new stage :
  shape_at (extend h new stage) (next_address h) = Some new /\
  stage_of (extend h new stage) (next_address h) = stage.
Proof. split; [apply nth_after | simpl; now rewrite Nat.eqb_refl]. Qed.

Definition with_heap (w : world) (h : heap) : world := {| heap_of := h; claims := claims w |}.

Section World.
  Variable P : program.

  Notation H := (hierarchy_of P).

  (** * What stays true *)

  Lemma pointer_type h a s :
    shape_at h a = Some s -> stage_of h a = Initialized ->
    slot_of H h (Pointer a) = Ref (path_of H (type_of s)).
  Proof. simpl. now intros -> ->. Qed.

  Lemma has_type_later d w w' v t :
    later d w w' -> has_type H (heap_of w) v t -> has_type H (heap_of w') v t.
  Proof.
    intros [shapes stages _]. apply assignable_trans. destruct v; try constructor.
    simpl slot_of at 2.
    destruct (shape_at (heap_of w) a) eqn:there; [|constructor].
    destruct (stage_of (heap_of w) a) eqn:stage; try constructor.
    erewrite pointer_type; [constructor | auto |]. apply stages. split; congruence.
  Qed.

  Lemma have_types_later d w w' vs ts :
    later d w w' -> have_types H (heap_of w) vs ts -> have_types H (heap_of w') vs ts.
  Proof. intros passes. apply Forall2_weaken. intros v t. eapply has_type_later, passes. Qed.

  Lemma is_built_later d w w' built :
    later d w w' -> is_built (heap_of w) built -> is_built (heap_of w') built.
  Proof. intros passes done a own. apply passes, done, own. Qed.

  Lemma fits_later d w w' built v t :
    later (S d) w w' -> fits P w d built v t -> fits P w' d built v t.
  Proof.
    intros passes []; [apply fits_plainly; eauto using has_type_later|].
    apply fits_claimed; auto. apply passes; auto.
  Qed.

  Lemma all_fit_later d w w' built vs ts :
    later (S d) w w' -> Forall2 (fits P w d built) vs ts -> Forall2 (fits P w' d built) vs ts.
  Proof. intros passes. apply Forall2_weaken. intros v t. now apply fits_later. Qed.

  Lemma can_run_later d w w' f : later (S d) w w' -> can_run P w d f -> can_run P w' d f.
  Proof.
    intros passes (types & here & ? & ? & []). exists types, here. do 2 (split; [assumption|]).
    split; eauto using all_fit_later, is_built_later.
  Qed.

  Lemma can_catch_later d w w' f : later (S d) w w' -> can_catch P w d f -> can_catch P w' d f.
  Proof. unfold can_catch. eauto using later_trans. Qed.

  Lemma wait_for_later w w' callers : forall f,
    later (length callers) w w' -> wait_for P w f callers -> wait_for P w' f callers.
  Proof.
    induction callers as [|[g back] rest IH]; simpl; [easy|]. unfold can_resume.
    intros f passes (? & ? & ?). eauto 8 using later_trans, can_catch_later, later_fewer.
  Qed.

  Lemma wait_for_moved w f to s l callers :
    wait_for P w f callers -> wait_for P w (moved f to s l) callers.
  Proof. now destruct callers. Qed.

  (** * Slots *)

  Lemma fits_above w d built v s t : fits P w d built v s -> s <: t -> fits P w d built v t.
  Proof.
    intros [? ? typed|] lower; [apply fits_plainly, (assignable_trans _ _ _ typed lower)|].
    inversion lower; [now apply fits_claimed | apply fits_plainly; constructor].
  Qed.

  Lemma fits_uninitialized w d built v o :
    fits P w d built v (Uninit o) ->
    exists a, v = Pointer a /\ claims w d o a /\ forall c, o = UninitializedThis c ->
      built = Some a.
  Proof.
    inversion 1 as [? ? typed|]; [exfalso; subst | eauto]. apply is_assignable_spec in typed.
    destruct v as [| | | |a]; try discriminate. simpl in typed.
    now destruct (shape_at (heap_of w) a), (stage_of (heap_of w) a).
  Qed.

  Lemma all_fit_plainly w d built vs ts :
    have_types H (heap_of w) vs ts -> Forall2 (fits P w d built) vs ts.
  Proof. apply Forall2_weaken, fits_plainly. Qed.

  (** After a change to the claim of [o], and to no other at this depth. *)
  Lemma all_fit_substituted d w w' built o new vs ts :
    later d w w' -> (forall o' a, o' <> o -> claims w d o' a -> claims w' d o' a) ->
    (forall v, fits P w d built v (Uninit o) -> has_type H (heap_of w') v new) ->
    Forall2 (fits P w d built) vs ts -> Forall2 (fits P w' d built) vs (substitute o new ts).
  Proof.
    intros passes others replaced fit. apply Forall2_map_right. revert fit.
    apply Forall2_weaken.
    intros v t fit. destruct t as [| | | | |o'];
      try solve [inversion fit; apply fits_plainly; eauto using has_type_later].
    destruct (uninit_type_eq_dec o' o) as [->|differ]; [auto using fits_plainly|].
    apply fits_uninitialized in fit as (a & -> & ? & ?). auto using fits_claimed.
  Qed.

  (** * Changes *)

  Lemma stems_from_shape h o a :
    stems_from P h o a -> stage_of h a <> Initialized /\ exists s, shape_at h a = Some s.
  Proof.
    destruct o; [intros [-> ?] | intros (-> & ? & ? & _)]; (split; [discriminate | eauto]).
  Qed.

  Lemma write_sound w l vs :
    is_sound P w -> have_types H (heap_of w) vs (slots H (snd l)) ->
    let w' := with_heap w (write (heap_of w) l vs) in is_sound P w' /\ forall d, later d w w'.
  Proof.
    intros [typed ? ?] new. split; split; auto.
    intros k. simpl. destruct (location_eq_dec k l) as [->|]; [exact new | exact (typed k)].
  Qed.

  Lemma extend_later d w new stage (claims' : nat -> uninit_type -> address -> Prop) :
    (forall d' o a, d' < d -> claims w d' o a -> claims' d' o a) ->
    later d w {| heap_of := extend (heap_of w) new stage; claims := claims' |}.
  Proof.
    split; cbn [heap_of]; auto using shape_at_extend. intros a [there done].
    destruct (shape_at (heap_of w) a) eqn:found; [|easy].
    split; [erewrite shape_at_extend | erewrite stage_of_extend]; eauto.
  Qed.

  Lemma stems_from_extend h new stage o a :
    stems_from P h o a -> stems_from P (extend h new stage) o a.
  Proof.
    intros stems. destruct (stems_from_shape _ _ _ stems) as (_ & s & there).
    unfold stems_from in *.
    now rewrite (stage_of_extend _ _ _ _ _ there), (shape_at_extend _ _ _ _ _ there), <- there.
  Qed.

  Lemma extend_sound w new :
    is_sound P w ->
    let w' := with_heap w (extend (heap_of w) new Initialized) in
    is_sound P w' /\ (forall d, later d w w') /\
    slot_of H (heap_of w') (Pointer (next_address (heap_of w))) = Ref (path_of H (type_of new)).
  Proof.
    intros [typed ? ?] w'.
    assert (passes : forall d, later d w w') by (intros; now apply extend_later).
    split; [|split; [assumption | apply pointer_type; apply newest]].
    split; [intros l; apply (have_types_later 0 w w'), typed; auto
           | simpl; eauto using stems_from_extend | auto].
  Qed.

  (** [new] takes the claim of its origin away from the object that it made before. *)
  Definition after_new (w : world) (depth : nat) (at_pc : offset) (c : name) : world :=
    {| heap_of := extend (heap_of w) (Instance c) Allocated;
       claims d o a :=
         (d = depth /\ o = Uninitialized at_pc c /\ a = next_address (heap_of w)) \/
         (~ (d = depth /\ o = Uninitialized at_pc c) /\ claims w d o a) |}.

  Lemma new_sound w depth at_pc c :
    is_sound P w -> let w' := after_new w depth at_pc c in is_sound P w' /\ later depth w w'.
  Proof.
    intros [typed true_claims one_to_one] w'.
    assert (passes : later depth w w') by (apply extend_later; right; split; [lia | assumption]).
    assert (unclaimed : forall d o, ~ claims w d o (next_address (heap_of w))).
    { intros d o (_ & s & there)%true_claims%stems_from_shape. unfold shape_at in there.
      now rewrite (proj2 (nth_error_None _ _)) in there. }
    split; [split | assumption].
    - intros l. apply (have_types_later _ _ _ _ _ passes), typed.
    - intros d o a [(_ & -> & ->) | [_ old]];
        [split; apply newest | eapply stems_from_extend, true_claims, old].
    - intros d o a d' o' a' [(-> & -> & ->) | [? old]] [(-> & -> & ->) | [? old']]; auto;
        [tauto | ..];
        (split; [intros ?; subst; edestruct unclaimed; eassumption | intros [? ?]; subst; tauto]).
  Qed.

  (** A constructor call hands the claim to the callee, or ends it. *)
  Definition after_call (w : world) (depth : nat) (built : address) (c : name) : world :=
    {| heap_of := advance (heap_of w) built (stage_in c);
       claims d o a :=
         (d = S depth /\ o = UninitializedThis c /\ a = built /\ c <> object) \/
         (d <= depth /\ a <> built /\ claims w d o a) |}.

  Lemma call_sound w depth o built s c :
    is_sound P w -> claims w depth o built ->
    shape_at (heap_of w) built = Some s -> Ref (path_of H (type_of s)) <: class_type H c ->
    let w' := after_call w depth built c in
    is_sound P w' /\ later depth w w' /\
    forall o' a, o' <> o -> claims w depth o' a -> claims w' depth o' a.
  Proof.
    intros [typed true_claims one_to_one] claimed there subclass w'.
    assert (others : forall d o' a,
      d <= depth -> ~ (d = depth /\ o' = o) -> claims w d o' a -> claims w' d o' a).
    { intros d o' a ? ? other. right. pose proof (one_to_one _ _ _ _ _ _ other claimed). tauto. }
    assert (passes : later depth w w').
    { split; [easy | | intros; apply others; auto; lia]. intros a [? done]. split; [assumption|].
      simpl. destruct (Nat.eqb_spec a built) as [->|]; [|assumption].
      now apply true_claims, stems_from_shape in claimed. }
    split; [split | split; [assumption | intros; apply others; tauto || lia]].
    - intros l. apply (have_types_later _ _ _ _ _ passes), typed.
    - intros d o' a
        [(_ & -> & -> & early%String.eqb_neq) | (_ & other%Nat.eqb_neq & old%true_claims)].
      + simpl. unfold stage_in. rewrite Nat.eqb_refl, early. eauto.
      + destruct o'; simpl; now rewrite other.
    - intros d1 o1 a1 d2 o2 a2 [(-> & -> & -> & _) | (? & ? & ?)]
        [(-> & -> & -> & _) | (? & ? & ?)]; auto;
        intuition (congruence || lia).
  Qed.
End World.
