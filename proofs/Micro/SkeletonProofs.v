(** In a well-formed program, widening is a partial order, a subclass has every method of its
    superclasses, and allocation and well-typed writes keep a heap conforming. *)

From Coq Require Import Lia.
From Classproof Require Export Dataflow.Forall2Facts Micro.Skeleton.

Lemma all2_spec {A B} (test : A -> B -> bool) xs ys :
  all2 test xs ys = true <-> Forall2 (fun x y => test x y = true) xs ys.
Proof.
  split; [| induction 1; simpl; auto using andb_true_intro].
  revert ys. induction xs; intros [| y ys]; try discriminate; [auto | intros []%andb_prop; auto].
Qed.

Lemma nth_update {A} (xs : list A) : forall n new old k, nth_error xs n = Some old ->
  nth_error (update n new xs) k = if Nat.eq_dec k n then Some new else nth_error xs k.
Proof.
  induction xs as [| x xs IH]; intros [| n] new old [| k] there; try discriminate; auto.
  simpl. rewrite (IH _ _ _ _ there). now destruct (Nat.eq_dec k n).
Qed.

Lemma lookup_in {A} x (a : A) bindings : lookup x bindings = Some a -> In (x, a) bindings.
Proof.
  induction bindings as [| [y b] rest IH]; simpl; [discriminate |].
  destruct (string_dec x y) as [-> |]; [intros [= ->] |]; auto.
Qed.

Lemma lookup_member_declares {A} (declared : name -> option A) classes c a :
  lookup_member declared classes = Some (c, a) -> In c classes /\ declared c = Some a.
Proof.
  induction classes as [| d superclasses IH]; simpl; [discriminate |].
  destruct (declared d) eqn:here; [intros [= <- <-] | intros []%IH]; auto.
Qed.

Lemma heap_extends_refl h : heap_extends h h.
Proof. now intros a c. Qed.

Lemma heap_extends_trans h h' h'' : heap_extends h h' -> heap_extends h' h'' -> heap_extends h h''.
Proof. unfold heap_extends. auto. Qed.

Section Program.
  Context {B : Type} (P : program B).

  Lemma is_subclass_spec c d : is_subclass P c d = true <-> In d (superclass_chain P c).
  Proof. unfold is_subclass. destruct (in_dec _ _ _); intuition discriminate. Qed.

  Lemma subclass_refl c : is_subclass P c c = true.
  Proof. apply is_subclass_spec. unfold superclass_chain. destruct (length P); now left. Qed.

  Lemma widens_refl t : widens P t t = true.
  Proof. destruct t; simpl; auto using subclass_refl. Qed.

  Lemma declared_method_spec c s m :
    declared_method P c s = Some m -> In m (methods_of P c) /\ signature_of m = s.
  Proof. intros [? same]%find_some. now destruct (signature_eq_dec _ _) in same. Qed.

  Lemma find_method_spec c s d m : find_method P c s = Some (d, m) ->
    is_subclass P c d = true /\ In m (methods_of P d) /\ signature_of m = s.
  Proof. now intros [?%is_subclass_spec ?%declared_method_spec]%lookup_member_declares. Qed.

  Lemma find_field_spec c f d t :
    find_field P c f = Some (d, t) -> is_subclass P c d = true /\ declared_field P d f = Some t.
  Proof. now intros [?%is_subclass_spec ?]%lookup_member_declares. Qed.

  Lemma every_method_spec good c m : every_method P good -> In m (methods_of P c) -> good c m.
  Proof.
    unfold every_method, methods_of. rewrite Forall_forall. intros all.
    destruct (lookup c P) eqn:found; [| contradiction].
    now apply Forall_forall, (all _ (lookup_in _ _ _ found)).
  Qed.

  (** * Values and heaps *)

  Lemma has_type_extends h h' v t :
    has_type P h v t = true -> heap_extends h h' -> has_type P h' v t = true.
  Proof.
    intros typed grown. destruct v as [| | | | a]; auto. unfold has_type in *. simpl in *.
    destruct (class_at h a) eqn:there; [now rewrite (grown _ _ there) | discriminate].
  Qed.

  Lemma default_has_type h t : has_type P h (default t) t = true.
  Proof. now destruct t. Qed.

  Lemma literal_has_type h v t : type_of [] v = Some t -> has_type P h v t = true.
  Proof. destruct v as [| | | | []]; now intros [= <-]. Qed.

  Lemma values_of_type h v t : has_type P h v t = true ->
    match t with
    | Void => v = Unit
    | Boolean => exists b, v = Bool b
    | Int => exists i, v = Intg i
    | NullType => v = Null
    | Class c =>
      v = Null \/ exists a d, v = Addr a /\ class_at h a = Some d /\ is_subclass P d c = true
    end.
  Proof.
    unfold has_type. destruct v as [| | | | a]; simpl; [.. | destruct (class_at h a) eqn:there];
      destruct t; try discriminate; eauto 6.
  Qed.

  Lemma reference_values h v t :
    has_type P h v t = true -> is_reference t = true -> v = Null \/ exists a, v = Addr a.
  Proof.
    intros form%values_of_type. destruct t; try discriminate; [auto |].
    destruct form as [| (a & _ & ? & _)]; eauto.
  Qed.

  Lemma comparable_values h v w s t : has_type P h v s = true -> has_type P h w t = true ->
    s = t \/ is_reference s = true /\ is_reference t = true -> exists b, are_equal v w = Some b.
  Proof.
    intros left right kinds.
    assert (references : is_reference s = true -> is_reference t = true ->
                         exists b, are_equal v w = Some b).
    { intros [-> | [a ->]]%(reference_values _ _ _ left);
        intros [-> | [b ->]]%(reference_values _ _ _ right); simpl; eauto. }
    destruct kinds as [<- | []]; [| auto]. apply values_of_type in left, right.
    destruct s; auto; [subst | destruct left as [? ->], right as [? ->] ..]; simpl; eauto.
  Qed.

  Lemma allocation_conforms h c (h' := h ++ [blank P c]) : heap_conforms P h ->
    heap_conforms P h' /\ heap_extends h h' /\ has_type P h' (Addr (length h)) (Class c) = true.
  Proof.
    intros conforming.
    assert (grown : heap_extends h h').
    { unfold heap_extends, class_at, h'. intros a d there. rewrite nth_error_app1; [exact there |].
      apply nth_error_Some. now destruct (nth_error h a). }
    repeat split; [| exact grown |].
    - intros a d f t. specialize (conforming a d f t). revert conforming.
      unfold has_type at 1 3, read_field, type_of, class_at. unfold h' at 1 2.
      destruct (Nat.lt_ge_cases a (length h)) as [old | new].
      + rewrite nth_error_app1 by exact old. intros conforming typed declared.
        destruct (conforming typed declared) as (v & ? & ?). eauto using has_type_extends.
      + rewrite (nth_error_app2 _ _ new). intros _.
        destruct (a - length h) as [| []]; try discriminate. simpl. intros -> ->.
        exists (default t). auto using default_has_type.
    - unfold has_type, type_of, class_at, h'. rewrite nth_error_app2, Nat.sub_diag by lia.
      apply subclass_refl.
  Qed.

  Lemma write_conforms h a c f t v :
    heap_conforms P h -> has_type P h (Addr a) (Class c) = true -> declared_field P c f = Some t ->
    has_type P h v t = true ->
    exists h', write_field h a c f v = Some h' /\ heap_conforms P h' /\ heap_extends h h'.
  Proof.
    intros conforming target declared typed.
    destruct (conforming _ _ _ _ target declared) as (old & present & _).
    unfold write_field. rewrite present. unfold read_field in present.
    destruct (nth_error h a) as [o |] eqn:there; [| discriminate].
    set (h' := update _ _ h). exists h'.
    assert (classes : forall b, class_at h' b = class_at h b).
    { intros b. unfold class_at, h'. rewrite (nth_update _ _ _ _ _ there).
      destruct (Nat.eq_dec b a) as [-> |]; now rewrite ?there. }
    assert (same : forall w s, has_type P h' w s = has_type P h w s).
    { intros [] s; unfold has_type; simpl; now rewrite ?classes. }
    repeat split; [| intros b d; now rewrite classes].
    intros b d g s. rewrite same. intros other its_type.
    destruct (conforming _ _ _ _ other its_type) as (w & read & fitting).
    unfold read_field in *. unfold h' at 1. rewrite (nth_update _ _ _ _ _ there).
    destruct (Nat.eq_dec b a) as [-> |]; [rewrite there in read; simpl |].
    1: destruct (string_dec d c) as [-> |]; [destruct (string_dec g f) as [-> |] |].
    all: eexists; rewrite same; split; eauto; congruence.
  Qed.

  (** * The hierarchy *)

  Hypothesis well_formed : is_well_formed P = true.

  Lemma class_well_formed c k : lookup c P = Some k ->
    superclass_chain P c = c :: superclass_chain P (superclass k) /\
    forall m, In m (methods k) -> is_covariant P k m = true.
  Proof.
    intros declared%lookup_in. destruct (andb_prop _ _ well_formed) as [_ all].
    rewrite forallb_forall in all. apply all in declared as [[_ acyclic]%andb_prop ?]%andb_prop.
    split; [| now apply forallb_forall]. unfold is_acyclic in acyclic.
    now destruct (list_eq_dec _ _ _).
  Qed.

  Lemma superclass_chain_ind (Q : name -> Prop) :
    (forall c, superclass_chain P c = [c] -> Q c) ->
    (forall c k, lookup c P = Some k ->
      superclass_chain P c = c :: superclass_chain P (superclass k) ->
       Q (superclass k) -> Q c) ->
    forall c, Q c.
  Proof.
    intros root below c.
    induction c as [c IH] using (induction_ltof1 _ (fun c => length (superclass_chain P c))).
    destruct (lookup c P) as [k |] eqn:declared.
    - destruct (class_well_formed _ _ declared) as [step _]. apply (below c k declared step), IH.
      unfold ltof. rewrite step. auto.
    - apply root. unfold superclass_chain. destruct (length P); simpl; now rewrite ?declared.
  Qed.

  Lemma subclass_shorter c d : is_subclass P c d = true ->
    c = d \/
    incl (superclass_chain P d) (superclass_chain P c) /\
    length (superclass_chain P d) < length (superclass_chain P c).
  Proof.
    rewrite is_subclass_spec. induction c as [c -> | c k _ -> IH] using superclass_chain_ind.
    - intros [| []]; auto.
    - intros [| [<- | []]%IH]; simpl; auto using incl_tl, incl_refl.
  Qed.

  Lemma subclass_trans c d e :
    is_subclass P c d = true -> is_subclass P d e = true -> is_subclass P c e = true.
  Proof. intros [-> | [included _]]%subclass_shorter; rewrite ?is_subclass_spec; auto. Qed.

  Lemma subclass_of_superclass c k : lookup c P = Some k -> is_subclass P c (superclass k) = true.
  Proof.
    intros [step _]%class_well_formed. apply is_subclass_spec. rewrite step.
    right. apply is_subclass_spec, subclass_refl.
  Qed.

  Lemma widens_trans s t u : widens P s t = true -> widens P t u = true -> widens P s u = true.
  Proof. destruct s, t; try discriminate; destruct u; simpl; eauto using subclass_trans. Qed.

  Lemma widens_antisym s t : widens P s t = true -> widens P t s = true -> s = t.
  Proof.
    destruct s, t; try discriminate; auto.
    intros [-> | []]%subclass_shorter; [auto |]. intros [-> | []]%subclass_shorter; [auto | lia].
  Qed.

  Lemma has_type_widens h v s t :
    has_type P h v s = true -> widens P s t = true -> has_type P h v t = true.
  Proof. unfold has_type. destruct (type_of h v); [apply widens_trans | discriminate]. Qed.

  (** A subclass has each method of its superclasses, with the same or a narrower result type. *)
  Lemma method_inherited c d s owner m :
    is_subclass P c d = true -> find_method P d s = Some (owner, m) ->
    exists owner' m', find_method P c s = Some (owner', m') /\
      widens P (result m') (result m) = true.
  Proof.
    intros below%is_subclass_spec found.
    induction c as [c step | c k declared step IH] using superclass_chain_ind;
      rewrite step in below;
      destruct below as [-> | below]; eauto using widens_refl; [contradiction |].
    destruct (IH below) as (superclasses & inherited & found_above & narrower).
    unfold find_method. rewrite step. simpl.
    destruct (declared_method P c s) as [own |] eqn:overrides; [| eauto].
    apply declared_method_spec in overrides as [member <-]. unfold methods_of in member.
    rewrite declared in member. apply (class_well_formed _ _ declared) in member.
    unfold is_covariant in member. rewrite found_above in member. eauto using widens_trans.
  Qed.

  Lemma receiver_has_type h a c d :
    class_at h a = Some c -> is_subclass P c d = true -> has_type P h (Addr a) (Class d) = true.
  Proof. unfold has_type. simpl. now intros ->. Qed.
End Program.
