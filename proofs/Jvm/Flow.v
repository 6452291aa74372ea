(** A method as a data flow problem, whose typings are those of [well_typed]. *)

From Coq Require Import Bool PeanoNat.
From Classproof Require Import Jvm.Order Jvm.Effect Jvm.EffectProofs Jvm.CodeTable.
From Classproof Require Import Jvm.Monotonicity Jvm.Pointwise Dataflow.Problem.

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  Definition catches_throwable (h : handler) : bool :=
    is_assignable (class_type H (catch_type h)) (class_type H throwable).

  Definition within_limits (f : frame) : bool :=
    Nat.leb (length (stack f)) (max_stack m) && Nat.leb (length (locals f)) (max_locals m).

  Definition targets_of (pc : offset) (i : instruction) (next : offset) : list offset :=
    successors i next ++ map handler_pc (filter (covers pc) (handlers m)).

  Definition edges_of (pc : offset) (i : instruction) (next : offset) (f after : frame) :=
    map (fun q => (q, after)) (successors i next) ++
    map (fun h => (handler_pc h, exception_frame H h i f)) (filter (covers pc) (handlers m)).

  Definition transfer (by_offset : table (instruction * offset)) (pc : offset) (f : frame)
    : option (list (edge frame)) :=
    let? (i, next) := get by_offset pc in
    require within_limits f in
    let? after := effect H this m pc i f in
    require forallb catches_throwable (filter (covers pc) (handlers m)) in
    let edges := edges_of pc i next f after in
    require forallb (fun e => if get by_offset (fst e) then true else false) edges in
    Some edges.

  Let by_offset := code_table 0%N (code m) empty.

  (** This relation holds exactly when [transfer] gives these edges. *)
  Inductive transfers (pc : offset) (f : frame) : list (edge frame) -> Prop :=
  | transferring i next after edges :
      instruction_at m pc = Some (i, next) ->
      length (stack f) <= max_stack m -> length (locals f) <= max_locals m ->
      rule H this m pc i f after ->
      (forall h, In h (handlers m) -> covers pc h = true ->
         class_type H (catch_type h) <: class_type H throwable) ->
      (forall q g, In (q, g) edges -> instruction_at m q <> None) ->
      edges = edges_of pc i next f after ->
      transfers pc f edges.

  Lemma in_edges q g pc i next f after :
    In (q, g) (edges_of pc i next f after) <->
    (In q (successors i next) /\ g = after) \/
    exists h,
      In h (handlers m) /\ covers pc h = true /\ q = handler_pc h /\ g = exception_frame H h i f.
  Proof.
    unfold edges_of. rewrite in_app_iff, !in_map_iff. setoid_rewrite filter_In. split.
    - intros [(? & [= <- <-] & ?) | (? & [= <- <-] & ? & ?)]; eauto 7.
    - intros [[? ->] | (? & ? & ? & -> & ->)]; eauto.
  Qed.

  Lemma transfer_spec pc f edges : transfer by_offset pc f = Some edges <-> transfers pc f edges.
  Proof.
    unfold transfer, within_limits, by_offset. rewrite code_table_spec. split.
    - destruct (instruction_at m pc) as [[i next]|] eqn:found; [|discriminate].
      destruct (_ && _) eqn:sizes; [|discriminate].
      destruct (effect _ _ _ _ _ _) as [after|] eqn:applies; [|discriminate].
      destruct (forallb catches_throwable _) eqn:catching; [|discriminate].
      destruct (forallb (fun e => _) _) eqn:inside; [|discriminate]. intros [= <-].
      apply andb_prop in sizes as [?%Nat.leb_le ?%Nat.leb_le].
      rewrite forallb_forall in catching, inside.
      econstructor; eauto using effect_sound.
      + intros h ? ?. apply is_assignable_spec, catching, filter_In. auto.
      + intros q g edge%inside. simpl in edge. rewrite code_table_spec in edge.
        now destruct (instruction_at m q).
    - intros [i next after ? -> ->%Nat.leb_le ->%Nat.leb_le ->%effect_complete catching inside ->].
      simpl.
      rewrite !(proj2 (forallb_forall _ _)); [reflexivity | |].
      + intros [q g] edge%inside. simpl. rewrite code_table_spec. now destruct (instruction_at m q).
      + intros h []%filter_In. apply is_assignable_spec. auto.
  Qed.

  Lemma transfer_bounded pc f edges :
    transfer by_offset pc f = Some edges ->
    In pc (offsets 0%N (code m)) /\ forall q g, In (q, g) edges -> In q (offsets 0%N (code m)).
  Proof.
    intros [i next after ? found _ _ _ _ inside _]%transfer_spec.
    split; [eapply offsets_complete, found|].
    intros q g edge%inside.
    destruct (instruction_at m q) eqn:there; [eapply offsets_complete, there | easy].
  Qed.

  Lemma transfer_monotone pc f f' edges' :
    frame_assignable f f' -> transfer by_offset pc f' = Some edges' ->
    exists edges, transfer by_offset pc f = Some edges /\
      forall q g, In (q, g) edges -> exists g', In (q, g') edges' /\ frame_assignable g g'.
  Proof.
    intros lower moves%transfer_spec.
    destruct moves as [i next after' edges' found deep wide applies catching inside listed].
    destruct (rule_monotone _ _ _ _ _ _ _ _ lower applies) as (after & applies_below & ?).
    set (edges := edges_of pc i next f after).
    assert (covered : forall q g, In (q, g) edges ->
      exists g', In (q, g') edges' /\ frame_assignable g g').
    { subst edges'.
      intros q g [[? ->] | (h & ? & ? & -> & ->)]%in_edges; eexists; (split; [apply in_edges|]);
        eauto 7 using exception_frame_monotone. }
    exists edges. split; [apply transfer_spec | exact covered].
    destruct lower as (stacks%Forall2_length & registers%Forall2_length & _).
    apply transferring with i next after; rewrite ?stacks, ?registers; auto.
    intros q g (? & ? & _)%covered. eauto.
  Qed.

  Definition problem_of : problem frame_lattice :=
    {| points := offsets 0%N (code m); entry := 0%N; start := initial_frame H this m;
       step := transfer by_offset;
       points_sorted := offsets_sorted _ _; entry_in_points := offsets_start _ _;
       step_bounded := transfer_bounded;
       step_monotone := transfer_monotone : forall p s s' edges', le frame_lattice s s' -> _ |}.

  (** Gives the successors and handlers of an offset. The code table is built once, before any
      offset is given. *)
  Definition control_flow_graph : offset -> list offset := fun pc =>
    match get by_offset pc with
    | Some (i, next) => targets_of pc i next
    | None => []
    end.

  Lemma graph_has_all_edges pc f edges q g :
    step problem_of pc f = Some edges -> In (q, g) edges -> In q (control_flow_graph pc).
  Proof.
    intros [i next after ? found _ _ _ _ _ ->]%transfer_spec.
    unfold control_flow_graph, targets_of, by_offset.
    rewrite code_table_spec, found, in_app_iff.
    intros [[? _] | (h & ? & ? & -> & _)]%in_edges; [now left | right; now apply in_map, filter_In].
  Qed.

  Lemma typings_agree types : is_typing problem_of types <-> is_method_typing H this m types.
  Proof.
    split; intros [starts stable]; (split; [exact starts|]); intros pc f here.
    - destruct (stable pc f here) as (edges & moves%transfer_spec & admitted).
      destruct moves as [i next after ? ? ? ? ? ? _ ->]. exists i, next, after.
      repeat apply conj; auto; intros; [|split; auto]; apply admitted, in_edges; eauto 7.
    - destruct (stable pc f here) as (i & next & after & ? & ? & ? & ? & onward & thrown).
      set (edges := edges_of pc i next f after).
      assert (admitted : forall q g, In (q, g) edges -> assignable_at types q g).
      { intros q g [[? ->] | (h & ? & ? & -> & ->)]%in_edges; [auto | now apply thrown]. }
      exists edges. split; [apply transfer_spec | exact admitted].
      apply transferring with i next after; auto; [now apply thrown|].
      intros q g (? & (? & ? & ? & -> & _)%stable & _)%admitted. discriminate.
  Qed.

  Lemma typable_well_typed : typable problem_of <-> well_typed H this m.
  Proof. split; intros [types ?%typings_agree]; now exists types. Qed.
End Method.
