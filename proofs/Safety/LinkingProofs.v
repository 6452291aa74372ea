(** In a well-formed program, what the machine looks up agrees with the order of types. *)

From Coq Require Import Bool.
From Classproof Require Import Jvm.Order Jvm.Rules Safety.Linking.

#[global] Opaque max_hierarchy_depth.

Lemma lookup_member_in H {D} (sort : member_kind D) n d classes c m :
  lookup_member H sort n d classes = Some (c, m) -> In c classes.
Proof.
  induction classes as [|k rest IH]; simpl; [discriminate|].
  destruct (declared_member H sort n d k); [intros [= -> _] |]; auto.
Qed.

Lemma lookup_member_app H {D} (sort : member_kind D) n d classes others :
  lookup_member H sort n d (classes ++ others) =
  match lookup_member H sort n d classes with
  | None => lookup_member H sort n d others
  | found => found
  end.
Proof. induction classes as [|k]; simpl; [|destruct (declared_member H sort n d k)]; auto. Qed.

(** A member that is resolved to a class is the one that the protected check finds in the superclass
    chain. *)
Definition found_in_chain H {D} (sort : member_kind D) r (resolved : option (name * member D)) :=
  forall c m, resolved = Some (c, m) -> is_interface H c = false ->
    let classes := superclass_chain H (lookup_class (owner r)) in
    lookup_member H sort (ref_name r) (ref_descriptor r) classes = Some (c, m).

Lemma methods_in_chain H r : found_in_chain H method_kind r (resolve_method H r).
Proof.
  intros c m. unfold resolve_method, method_lookup_order. rewrite lookup_member_app.
  destruct (lookup_member _ _ _ _ (superclass_chain _ _)); [auto|].
  intros [_ ?]%lookup_member_in%filter_In. congruence.
Qed.

Lemma fields_in_chain H r : found_in_chain H field_kind r (resolve_field H r).
Proof.
  intros c m. unfold resolve_field, field_lookup_order.
  induction (superclass_chain H _) as [|k rest IH]; [discriminate|].
  cbn [flat_map app lookup_member].
  destruct (declared_member H field_kind _ _ k); [auto|]. rewrite lookup_member_app.
  destruct (lookup_member _ _ _ _ (superinterfaces H k)) eqn:found; [intros [= ->] | exact IH].
  apply lookup_member_in in found. unfold superinterfaces in found.
  destruct (H k); [apply filter_In in found as [_ ?]; congruence | destruct found].
Qed.

Lemma find_class_spec P c k : find_class P c = Some k -> In k P /\ class_name k = c.
Proof. now intros [? ?%String.eqb_eq]%find_some. Qed.

Lemma body_of_spec P c n d static b :
  body_of P c n d static = Some b ->
  (exists k, In k P /\ class_name k = c /\ In b (method_bodies k)) /\
  member_name (declaration b) = n /\ member_descriptor (declaration b) = d /\
  is_static (declaration b) = static.
Proof.
  unfold body_of, has_name_and_type. destruct (find_class P c) as [k|] eqn:found; [|discriminate].
  apply find_class_spec in found as [? ?].
  intros [? [[?%String.eqb_eq typed]%andb_prop ?%eqb_prop]%andb_prop]%find_some.
  destruct (same_descriptor _ _ _); [eauto 7 | discriminate].
Qed.

Lemma path_of_class_subclasses H c : exists names, path_of_class H c = map Subclass names.
Proof. unfold path_of_class. destruct (is_interface H c); [now exists [] | eauto]. Qed.

Lemma interface_assignable H p c : is_interface H c = true -> Ref p <: class_type H c.
Proof. unfold class_type, path_of_class. intros ->. apply assignable_to_object. Qed.

Lemma superclass_chain_alone H c : superclass H c = None -> superclass_chain H c = [c].
Proof.
  unfold superclass_chain. destruct max_hierarchy_depth; simpl; [reflexivity | now intros ->].
Qed.

Lemma is_subclass_spec H c d : is_subclass H c d = true <-> In d (superclass_chain H c).
Proof.
  unfold is_subclass. rewrite existsb_exists. setoid_rewrite String.eqb_eq.
  split; [now intros (? & ? & ->) | eauto].
Qed.

Section WellFormed.
  Variable P : program.
  Hypothesis well_formed : is_well_formed P = true.

  Notation H := (hierarchy_of P).

  Lemma valid_superclass c d :
    superclass H c = Some d ->
    c <> object /\ is_interface H d = false /\ (is_interface H c = true -> d = object) /\
    superclass_chain H c = c :: superclass_chain H d.
  Proof.
    intros above. assert (derived : has_valid_superclass H c = true).
    { unfold superclass, hierarchy_of in above.
      destruct (find_class P c) eqn:found; [|discriminate].
      apply find_class_spec in found as [listed <-].
      exact (proj1 (forallb_forall _ _) well_formed _ listed). }
    unfold has_valid_superclass in derived. rewrite above in derived.
    destruct (list_eq_dec _ _ _) as [chain|]; [|now rewrite andb_false_r in derived].
    rewrite !andb_true_iff, orb_true_iff, !negb_true_iff, String.eqb_neq, String.eqb_eq in derived.
    destruct derived as [[[? ?] kinds] _]. repeat split; auto. intros kind.
    destruct kinds; congruence.
  Qed.

  Lemma object_path : path_of_class H object = [].
  Proof.
    unfold path_of_class. destruct (is_interface H object); [reflexivity|].
    rewrite superclass_chain_alone; [reflexivity|].
    destruct (superclass H object) eqn:above; [now apply valid_superclass in above | reflexivity].
  Qed.

  Lemma object_assignable p : Ref p <: class_type H object.
  Proof. unfold class_type. rewrite object_path. apply assignable_to_object. Qed.

  Lemma superclass_assignable c d : superclass H c = Some d -> class_type H c <: class_type H d.
  Proof.
    intros (not_object%String.eqb_neq & is_class & if_interface & chain)%valid_superclass.
    destruct (is_interface H c) eqn:kind;
      [rewrite if_interface by reflexivity; apply object_assignable|].
    unfold class_type, path_of_class, rev'. rewrite kind, is_class, chain, <- !rev_alt.
    cbn [filter].
    rewrite not_object. simpl. rewrite map_app. constructor.
  Qed.

  Lemma superclass_chain_assignable c d :
    In d (superclass_chain H c) -> class_type H c <: class_type H d.
  Proof.
    remember (superclass_chain H c) as chain eqn:is_chain. revert c is_chain.
    induction chain as [|k rest IH]; intros c is_chain; [easy|].
    destruct (superclass H c) as [e|] eqn:above.
    - destruct (valid_superclass _ _ above) as (_ & _ & _ & unfolded). rewrite unfolded in is_chain.
      injection is_chain as -> further. intros [<-|higher]; [constructor|].
      exact (assignable_trans _ _ _ (superclass_assignable _ _ above) (IH e further higher)).
    - rewrite (superclass_chain_alone _ _ above) in is_chain. injection is_chain as -> ->.
      now intros [<-|[]].
  Qed.

  (** On classes, the order of paths is subclassing. *)
  Theorem paths_are_subclassing c d :
    is_interface H d = false -> d <> object ->
    (class_type H c <: class_type H d <-> In d (superclass_chain H c)).
  Proof.
    intros is_class not_object%String.eqb_neq. split; [|apply superclass_chain_assignable].
    intros [rest longer]%assignable_paths. assert (on_path : In (Subclass d) (path_of_class H c)).
    { rewrite longer. apply in_or_app. left. unfold path_of_class, rev', superclass_chain.
      rewrite is_class, <- rev_alt.
      apply in_map. apply -> in_rev. apply filter_In. rewrite not_object.
      destruct max_hierarchy_depth; simpl; auto. }
    unfold path_of_class, rev' in on_path. destruct (is_interface H c); [easy|].
    rewrite <- rev_alt in on_path.
    now apply in_map_iff in on_path as (? & [= ->] & []%in_rev%filter_In).
  Qed.

  Lemma lookup_order_assignable t c :
    In c (method_lookup_order H (lookup_class t)) -> Ref (path_of H t) <: class_type H c.
  Proof.
    intros [inherited%superclass_chain_assignable | [_ ?]%filter_In]%in_app_or;
      [|now apply interface_assignable].
    eapply assignable_trans; [|exact inherited].
    destruct t; [apply object_assignable | constructor | apply object_assignable].
  Qed.

  Lemma is_instance_assignable t u :
    is_instance H t u = true -> Ref (path_of H t) <: Ref (path_of H u).
  Proof.
    revert u. induction t as [p|c|t IH]; intros [q|d|u]; try discriminate.
    - simpl. destruct (is_interface H d) eqn:kind; [intros _; now apply interface_assignable|].
      intros [->%String.eqb_eq | ?%is_subclass_spec]%orb_prop;
        [apply object_assignable | now apply superclass_chain_assignable].
    - now destruct t.
    - replace (is_instance H (Array t) (ClassType d))
        with (if is_interface H d then is_interface_of_arrays d else (d =? object)%string)
          by now destruct t.
      destruct (is_interface H d) eqn:kind; [intros _; now apply interface_assignable|].
      intros ->%String.eqb_eq. apply object_assignable.
    - specialize (IH u). destruct t as [p|c|t], u as [q|d|u]; try discriminate.
      1: simpl; now destruct (primitive_eq_dec p q) as [->|].
      2: now destruct t.
      all: intros [rest longer]%IH%assignable_paths; apply assignable_paths; exists rest;
        exact (f_equal (cons ArrayOf) longer).
  Qed.

  Lemma receiver_assignable this {D} (sort : member_kind D) r t :
    matches t (expect_receiver H this sort r) -> t <: Ref (path_of H (owner r)).
  Proof.
    simpl. destruct (needs_protected_check H sort this r) eqn:checked; [|auto].
    unfold needs_protected_check in checked.
    destruct (owner r); try discriminate.
    apply andb_prop in checked as [[_ inherited%is_subclass_spec]%andb_prop _].
    intros own. exact (assignable_trans _ _ _ own (superclass_chain_assignable _ _ inherited)).
  Qed.
End WellFormed.
