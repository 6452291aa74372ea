(** Each change of the heap keeps it conforming, and what conformed before it conforms after. *)

From Coq Require Import Lia PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Pointwise Safety.Conformance.

Lemma heap_extends_refl d w : heap_extends d w w.
Proof. now split. Qed.

Lemma heap_extends_trans d w1 w2 w3 :
  heap_extends d w1 w2 -> heap_extends d w2 w3 -> heap_extends d w1 w3.
Proof. intros [] []. split; auto. Qed.

Lemma heap_extends_pred d w w' : heap_extends (S d) w w' -> heap_extends d w w'.
Proof. intros []. split; auto. Qed.

Lemma object_type_at_allocate h new status a s :
  object_type_at h a = Some s -> object_type_at (allocate h new status) a = Some s.
Proof.
  unfold object_type_at. simpl. intros there. rewrite nth_error_app1; [easy|]. apply nth_error_Some.
  congruence.
Qed.

Lemma status_of_allocate h new status a s :
  object_type_at h a = Some s -> status_of (allocate h new status) a = status_of h a.
Proof.
  intros there. simpl. destruct (Nat.eqb_spec a (next_address h)) as [->|]; [|reflexivity].
  unfold object_type_at in there. now rewrite (proj2 (nth_error_None _ _)) in there.
Qed.

Lemma allocate_new_object h new status :
  object_type_at (allocate h new status) (next_address h) = Some new /\
  status_of (allocate h new status) (next_address h) = status.
Proof. split; [apply nth_after | simpl; now rewrite Nat.eqb_refl]. Qed.

Definition with_heap (w : tracked_heap) (h : heap) : tracked_heap :=
  {| heap_of := h; tracks := tracks w |}.

Section Heap.
  Variable P : program.

  Notation H := (hierarchy_of P).

  (** * What stays true *)

  Lemma type_of_addr h a s :
    object_type_at h a = Some s -> status_of h a = Initialized ->
    type_of_value H h (Addr a) = Ref (path_of H (type_of s)).
  Proof. simpl. now intros -> ->. Qed.

  Lemma has_type_extends d w w' v t :
    heap_extends d w w' -> has_type H (heap_of w) v t -> has_type H (heap_of w') v t.
  Proof.
    intros [types_stay statuses _]. apply assignable_trans. destruct v; try constructor.
    simpl type_of_value at 2.
    destruct (object_type_at (heap_of w) a) eqn:there; [|constructor].
    destruct (status_of (heap_of w) a) eqn:status; try constructor.
    erewrite type_of_addr; [constructor | auto |]. apply statuses. split; congruence.
  Qed.

  Lemma have_types_extends d w w' vs ts :
    heap_extends d w w' -> have_types H (heap_of w) vs ts -> have_types H (heap_of w') vs ts.
  Proof. intros passes. apply Forall2_weaken. intros v t. eapply has_type_extends, passes. Qed.

  Lemma this_initialized_extends d w w' built :
    heap_extends d w w' -> this_initialized (heap_of w) built ->
    this_initialized (heap_of w') built.
  Proof. intros passes done a own. apply passes, done, own. Qed.

  Lemma approx_val_extends d w w' built v t :
    heap_extends (S d) w w' -> approx_val P w d built v t -> approx_val P w' d built v t.
  Proof.
    intros passes []; [apply approx_typed; eauto using has_type_extends|].
    apply approx_tracked; auto. apply passes; auto.
  Qed.

  Lemma approx_vals_extends d w w' built vs ts :
    heap_extends (S d) w w' -> Forall2 (approx_val P w d built) vs ts ->
    Forall2 (approx_val P w' d built) vs ts.
  Proof. intros passes. apply Forall2_weaken. intros v t. now apply approx_val_extends. Qed.

  Lemma correct_frame_extends d w w' f :
    heap_extends (S d) w w' -> correct_frame P w d f -> correct_frame P w' d f.
  Proof.
    intros passes (types & here & ? & ? & []). exists types, here. do 2 (split; [assumption|]).
    split; eauto using approx_vals_extends, this_initialized_extends.
  Qed.

  Lemma correct_on_catch_extends d w w' f :
    heap_extends (S d) w w' -> correct_on_catch P w d f -> correct_on_catch P w' d f.
  Proof. unfold correct_on_catch. eauto using heap_extends_trans. Qed.

  Lemma correct_callers_extends w w' callers : forall f,
    heap_extends (length callers) w w' -> correct_callers P w f callers ->
    correct_callers P w' f callers.
  Proof.
    induction callers as [|[g back] rest IH]; simpl; [easy|]. unfold correct_on_return.
    intros f passes (? & ? & ?).
    eauto 8 using heap_extends_trans, correct_on_catch_extends, heap_extends_pred.
  Qed.

  Lemma correct_callers_update w f to s l callers :
    correct_callers P w f callers -> correct_callers P w (update_frame f to s l) callers.
  Proof. now destruct callers. Qed.

  (** * Values and their types *)

  Lemma approx_val_widen w d built v s t :
    approx_val P w d built v s -> s <: t -> approx_val P w d built v t.
  Proof.
    intros [? ? typed|] lower; [apply approx_typed, (assignable_trans _ _ _ typed lower)|].
    inversion lower; [now apply approx_tracked | apply approx_typed; constructor].
  Qed.

  Lemma approx_val_uninit w d built v o :
    approx_val P w d built v (Uninit o) ->
    exists a, v = Addr a /\ tracks w d o a /\ forall c, o = UninitializedThis c -> built = Some a.
  Proof.
    inversion 1 as [? ? typed|]; [exfalso; subst | eauto]. apply is_assignable_spec in typed.
    destruct v as [| | | |a]; try discriminate. simpl in typed.
    now destruct (object_type_at (heap_of w) a), (status_of (heap_of w) a).
  Qed.

  Lemma approx_vals_typed w d built vs ts :
    have_types H (heap_of w) vs ts -> Forall2 (approx_val P w d built) vs ts.
  Proof. apply Forall2_weaken, approx_typed. Qed.

  (** Values stay approximated when [o] is replaced by [new], if no other type at this depth changes
      the object that it tracks. *)
  Lemma approx_vals_substitute d w w' built o new vs ts :
    heap_extends d w w' -> (forall o' a, o' <> o -> tracks w d o' a -> tracks w' d o' a) ->
    (forall v, approx_val P w d built v (Uninit o) -> has_type H (heap_of w') v new) ->
    Forall2 (approx_val P w d built) vs ts ->
    Forall2 (approx_val P w' d built) vs (substitute o new ts).
  Proof.
    intros passes others replaced fit. apply Forall2_map_right. revert fit.
    apply Forall2_weaken.
    intros v t fit. destruct t as [| | | | |o'];
      try solve [inversion fit; apply approx_typed; eauto using has_type_extends].
    destruct (uninit_type_eq_dec o' o) as [->|differ]; [auto using approx_typed|].
    apply approx_val_uninit in fit as (a & -> & ? & ?). auto using approx_tracked.
  Qed.

  (** * Changes *)

  Lemma has_uninit_type_object h o a :
    has_uninit_type P h o a ->
    status_of h a <> Initialized /\ exists s, object_type_at h a = Some s.
  Proof.
    destruct o; [intros [-> ?] | intros (-> & ? & ? & _)]; (split; [discriminate | eauto]).
  Qed.

  Lemma write_conforms w l vs :
    heap_conforms P w -> have_types H (heap_of w) vs (slots H (snd l)) ->
    let w' := with_heap w (write (heap_of w) l vs) in
    heap_conforms P w' /\ forall d, heap_extends d w w'.
  Proof.
    intros [typed ? ?] new. split; split; auto.
    intros k. simpl. destruct (location_eq_dec k l) as [->|]; [exact new | exact (typed k)].
  Qed.

  Lemma allocate_extends d w new status (tracks' : nat -> uninit_type -> address -> Prop) :
    (forall d' o a, d' < d -> tracks w d' o a -> tracks' d' o a) ->
    heap_extends d w {| heap_of := allocate (heap_of w) new status; tracks := tracks' |}.
  Proof.
    split; cbn [heap_of]; auto using object_type_at_allocate. intros a [there done].
    destruct (object_type_at (heap_of w) a) eqn:found; [|easy].
    split; [erewrite object_type_at_allocate | erewrite status_of_allocate]; eauto.
  Qed.

  Lemma has_uninit_type_allocate h new status o a :
    has_uninit_type P h o a -> has_uninit_type P (allocate h new status) o a.
  Proof.
    intros uninit. destruct (has_uninit_type_object _ _ _ uninit) as (_ & s & there).
    unfold has_uninit_type in *.
    now rewrite (status_of_allocate _ _ _ _ _ there), (object_type_at_allocate _ _ _ _ _ there),
      <- there.
  Qed.

  Lemma allocate_conforms w new :
    heap_conforms P w ->
    let w' := with_heap w (allocate (heap_of w) new Initialized) in
    heap_conforms P w' /\ (forall d, heap_extends d w w') /\
    type_of_value H (heap_of w') (Addr (next_address (heap_of w))) = Ref (path_of H (type_of new)).
  Proof.
    intros [typed ? ?] w'.
    assert (passes : forall d, heap_extends d w w') by (intros; now apply allocate_extends).
    split; [|split; [assumption | apply type_of_addr; apply allocate_new_object]].
    split; [intros l; apply (have_types_extends 0 w w'), typed; auto
           | simpl; eauto using has_uninit_type_allocate | auto].
  Qed.

  (** After a [new], its uninitialised type tracks the new object, and no longer the one that it
      made before. *)
  Definition after_new (w : tracked_heap) (depth : nat) (at_pc : offset) (c : name)
      : tracked_heap :=
    {| heap_of := allocate (heap_of w) (Instance c) Allocated;
       tracks d o a :=
         (d = depth /\ o = Uninitialized at_pc c /\ a = next_address (heap_of w)) \/
         (~ (d = depth /\ o = Uninitialized at_pc c) /\ tracks w d o a) |}.

  Lemma new_conforms w depth at_pc c :
    heap_conforms P w -> let w' := after_new w depth at_pc c in
    heap_conforms P w' /\ heap_extends depth w w'.
  Proof.
    intros [typed tracked_typed one_to_one] w'.
    assert (passes : heap_extends depth w w')
      by (apply allocate_extends; right; split; [lia | assumption]).
    assert (untracked : forall d o, ~ tracks w d o (next_address (heap_of w))).
    { intros d o
        (_ & s & there)%tracked_typed%has_uninit_type_object. unfold object_type_at in there.
      now rewrite (proj2 (nth_error_None _ _)) in there. }
    split; [split | assumption].
    - intros l. apply (have_types_extends _ _ _ _ _ passes), typed.
    - intros d o a [(_ & -> & ->) | [_ old]];
        [split; apply allocate_new_object | eapply has_uninit_type_allocate, tracked_typed, old].
    - intros d o a d' o' a' [(-> & -> & ->) | [? old]] [(-> & -> & ->) | [? old']]; auto;
        [tauto | ..];
        (split; [intros ?; subst; edestruct untracked; eassumption | intros [? ?]; subst; tauto]).
  Qed.

  (** After a constructor call the callee tracks the object, unless it is [Object]'s, which
      initialises it. *)
  Definition after_init_call (w : tracked_heap) (depth : nat) (built : address) (c : name)
      : tracked_heap :=
    {| heap_of := set_status (heap_of w) built (status_in_constructor c);
       tracks d o a :=
         (d = S depth /\ o = UninitializedThis c /\ a = built /\ c <> object) \/
         (d <= depth /\ a <> built /\ tracks w d o a) |}.

  Lemma init_call_conforms w depth o built s c :
    heap_conforms P w -> tracks w depth o built ->
    object_type_at (heap_of w) built = Some s -> Ref (path_of H (type_of s)) <: class_type H c ->
    let w' := after_init_call w depth built c in
    heap_conforms P w' /\ heap_extends depth w w' /\
    forall o' a, o' <> o -> tracks w depth o' a -> tracks w' depth o' a.
  Proof.
    intros [typed tracked_typed one_to_one] tracked there subclass w'.
    assert (others : forall d o' a,
      d <= depth -> ~ (d = depth /\ o' = o) -> tracks w d o' a -> tracks w' d o' a).
    { intros d o' a ? ? other. right. pose proof (one_to_one _ _ _ _ _ _ other tracked). tauto. }
    assert (passes : heap_extends depth w w').
    { split; [easy | | intros; apply others; auto; lia]. intros a [? done]. split; [assumption|].
      simpl. destruct (Nat.eqb_spec a built) as [->|]; [|assumption].
      now apply tracked_typed, has_uninit_type_object in tracked. }
    split; [split | split; [assumption | intros; apply others; tauto || lia]].
    - intros l. apply (have_types_extends _ _ _ _ _ passes), typed.
    - intros d o' a
        [(_ & -> & -> & early%String.eqb_neq) | (_ & other%Nat.eqb_neq & old%tracked_typed)].
      + simpl. unfold status_in_constructor. rewrite Nat.eqb_refl, early. eauto.
      + destruct o'; simpl; now rewrite other.
    - intros d1 o1 a1 d2 o2 a2 [(-> & -> & -> & _) | (? & ? & ?)]
        [(-> & -> & -> & _) | (? & ? & ?)]; auto;
        intuition (congruence || lia).
  Qed.
End Heap.
