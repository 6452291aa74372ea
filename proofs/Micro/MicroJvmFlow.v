(** The µJVM's rules are a data flow problem (Klein and Nipkow, 4.3.1 and lemma 13): in a
    well-formed program, state types form a semilattice, and [effect] is monotone. *)

From Coq Require Import Lia Sorted.
From Classproof Require Import Dataflow.Combinators Dataflow.Problem.
From Classproof Require Import Micro.SkeletonProofs Micro.MicroJvm.

(** * Related lists *)

Section Forall2Facts.
  Context {A B : Type} (R : A -> B -> Prop).

  Lemma Forall2_update n x y xs ys :
    R x y -> Forall2 R xs ys -> Forall2 R (update n x xs) (update n y ys).
  Proof. intros new related. revert n. induction related; intros [| n]; simpl; auto. Qed.

  Variables (test : A -> type -> bool) (test' : B -> type -> bool).
  Hypothesis implied : forall x y t, R x y -> test' y t = true -> test x t = true.

  Lemma Forall2_all2 xs ys ts :
    Forall2 R xs ys -> all2 test' ys ts = true -> all2 test xs ts = true.
  Proof. rewrite !all2_spec. now apply Forall2_compose. Qed.

  Lemma Forall2_split_call ps xs ys arguments' receiver' rest' :
    Forall2 R xs ys -> split_call test' ps ys = Some (arguments', receiver', rest') ->
    exists arguments receiver rest, split_call test ps xs = Some (arguments, receiver, rest) /\
      all2 test arguments ps = true /\ R receiver receiver' /\ Forall2 R rest rest'.
  Proof.
    intros related. unfold split_call.
    destruct (Forall2_skipn _ (length ps) _ _ related); [discriminate |].
    destruct (all2 test' _ ps) eqn:passed; intros [= <- <- <-].
    eapply Forall2_all2 in passed; [| apply Forall2_rev, Forall2_firstn, related].
    rewrite passed. eauto 7.
  Qed.
End Forall2Facts.

Lemma provided_some {A} condition (o : option A) a :
  provided condition o = Some a -> condition = true /\ o = Some a.
Proof. now destruct condition. Qed.

(** Takes apart the hypothesis that an instruction applies, and splits related stacks with it. *)
Ltac open_rule applies :=
  repeat match type of applies with
  | provided _ _ = _ =>
    let holds := fresh "holds" in apply provided_some in applies as [holds applies]
  | None = _ => discriminate applies
  | Some _ = _ => injection applies as <-
  | match ?stack with [] => _ | _ => _ end = _ =>
    match goal with related : Forall2 _ _ stack |- _ => destruct related end
  end.

Section Program.
  Variable P : program bytecode.
  Hypothesis well_formed : is_well_formed P = true.

  Notation "s <: t" := (init_type_le P s t = true) (at level 70).

  (** * The order *)

  Lemma init_type_le_refl s : s <: s.
  Proof.
    destruct s as [| o]; simpl; [apply widens_refl | now destruct (uninit_type_eq_dec o o)].
  Qed.

  Lemma not_init_alone s t o : s <: t -> s = NotInit o <-> t = NotInit o.
  Proof.
    destruct s as [| a], t as [| b]; simpl; [| | | destruct (uninit_type_eq_dec a b)]; split;
      congruence.
  Qed.

  Lemma init_type_le_trans s t u : s <: t -> t <: u -> s <: u.
  Proof.
    intros lower. destruct t as [| o]; [| now rewrite (proj2 (not_init_alone _ _ o lower))].
    destruct s, u; try discriminate. now apply widens_trans.
  Qed.

  Lemma init_type_le_antisym s t : s <: t -> t <: s -> s = t.
  Proof.
    intros lower. destruct t as [| o]; [| now rewrite (proj2 (not_init_alone _ _ o lower))].
    destruct s; [| discriminate]. intros upper. f_equal. now apply (widens_antisym P).
  Qed.

  Definition common_superclass (c d : name) : option name :=
    find (is_subclass P d) (superclass_chain P c).

  Lemma common_superclass_least c d u : is_subclass P c u = true -> is_subclass P d u = true ->
    exists e, common_superclass c d = Some e /\ is_subclass P e u = true.
  Proof.
    intros left right. unfold common_superclass.
    induction c as [c step | c k _ step IH] using (superclass_chain_ind P well_formed);
      rewrite step; simpl;
      destruct (is_subclass P d c) eqn:shared; eauto.
    all: apply is_subclass_spec in left; rewrite step in left; destruct left; [congruence |].
    - contradiction.
    - now apply IH, is_subclass_spec.
  Qed.

  Definition join_types (s t : init_type) : option init_type :=
    match s, t with
    | Init (Class c), Init (Class d) => option_map (fun e => Init (Class e)) (common_superclass c d)
    | _, _ => if init_type_le P s t then Some t else if init_type_le P t s then Some s else None
    end.

  Lemma join_types_upper s t u : join_types s t = Some u -> s <: u /\ t <: u.
  Proof.
    assert ((if init_type_le P s t then Some t else if init_type_le P t s then Some s else None) =
      Some u ->
            s <: u /\ t <: u).
    { destruct (init_type_le P s t) eqn:up; [| destruct (init_type_le P t s) eqn:down];
        intros [= <-];
        auto using init_type_le_refl. }
    destruct s as [[| | | | c] |], t as [[| | | | d] |]; try assumption. simpl.
    destruct (common_superclass c d) eqn:found; intros [= <-].
    now apply find_some in found as [?%is_subclass_spec ?].
  Qed.

  Lemma join_types_least s t u : s <: u -> t <: u -> exists j, join_types s t = Some j /\ j <: u.
  Proof.
    intros left right. destruct u as [u | o].
    - destruct u, s as [[] |]; try discriminate; destruct t as [[] |]; try discriminate;
        try (eexists; split; [reflexivity | assumption]).
      simpl. destruct (common_superclass_least _ _ _ left right) as (e & -> & ?). simpl. eauto.
    - rewrite (proj2 (not_init_alone _ _ o left)), (proj2 (not_init_alone _ _ o right))
        by reflexivity.
      unfold join_types. rewrite init_type_le_refl. eauto using init_type_le_refl.
  Qed.

  Lemma init_type_acc : well_founded (fun t s => s <: t /\ s <> t).
  Proof.
    set (superclasses := fun t s => s <: t /\ s <> t).
    assert (classes : forall c, Acc superclasses (Init (Class c))).
    { intros c. induction c as [c IH]
        using (induction_ltof1 _ (fun c => length (superclass_chain P c))).
      constructor. intros [[] |] [up differ]; try discriminate.
      apply (subclass_shorter P well_formed) in up as [| []]; [congruence | auto]. }
    intros s. constructor. intros [[| | | | c] | o] [up differ]; auto.
    1-4: destruct s as [[] |]; try discriminate; contradiction.
    now destruct differ; apply (not_init_alone _ _ o up).
  Qed.

  Definition type_lattice : semilattice init_type :=
    {| le s t := s <: t; leb := init_type_le P; join := join_types; leb_le s t := iff_refl _;
       le_refl := init_type_le_refl; le_trans := init_type_le_trans;
       le_antisym := init_type_le_antisym;
       join_upper := join_types_upper; join_least := join_types_least;
       ascending_chain_condition := init_type_acc |}.

  (** State types are a semilattice under [state_le]. *)
  Definition state_lattice : semilattice state_type.
  Proof.
    refine (by_isomorphism (product (lists type_lattice)
                   (product (lists (with_err type_lattice)) (flat bool_dec)))
              (fun s => (stack s, (registers s, init_called s)))
              (fun '(s, (r, d)) => StateType s r d) _ _).
    - abstract (now intros []).
    - abstract (now intros [? []]).
  Defined.

  (** * Monotonicity *)

  Lemma widens_to_monotone s s' t : s <: s' -> widens_to P s' t = true -> widens_to P s t = true.
  Proof. apply init_type_le_trans. Qed.

  Lemma reference_monotone s t : s <: t -> is_init_reference t = true -> is_init_reference s = true.
  Proof. destruct t as [[] |], s as [[] |]; auto. Qed.

  Lemma comparable_monotone s s' t t' :
    s <: s' -> t <: t' -> comparable s' t' = true -> comparable s t = true.
  Proof.
    intros left right. unfold comparable. destruct (init_type_eq_dec s t) as [| differ]; [auto |].
    destruct (init_type_eq_dec s' t') as [<- | _].
    - destruct s' as [[] | o].
      1-5: destruct s as [[] |]; try discriminate; destruct t as [[] |]; auto.
      apply (not_init_alone _ _ o) in left, right. intuition congruence.
    - intros []%andb_prop. eauto using andb_true_intro, reference_monotone.
  Qed.

  Lemma same_test {A} s t o (yes no : A) : s <: t ->
    (if init_type_eq_dec s (NotInit o) then yes else no) =
    if init_type_eq_dec t (NotInit o) then yes else no.
  Proof. intros same%(not_init_alone _ _ o). do 2 destruct (init_type_eq_dec _ _); tauto. Qed.

  Lemma initialize_monotone o s t : s <: t -> initialize o s <: initialize o t.
  Proof.
    intros lower. unfold initialize. rewrite (same_test _ _ _ _ _ lower).
    destruct (init_type_eq_dec _ _); auto using init_type_le_refl.
  Qed.

  Lemma forget_monotone o r r' : register_le P r r' -> register_le P (forget o r) (forget o r').
  Proof.
    destruct r' as [t |]; [| now destruct (forget o r)]. destruct r as [s |]; [| contradiction].
    intros lower. unfold forget. rewrite (same_test _ _ _ _ _ lower).
    now destruct (init_type_eq_dec _ _).
  Qed.

  Lemma call_result_monotone c d signature s t result' :
    is_subclass P c d = true -> widens_to P s (Class c) = true ->
    call_result P d signature t = Some result' ->
    exists result, call_result P c signature s = Some result /\ result <: result'.
  Proof.
    intros below passed. unfold call_result.
    destruct (find_method P d signature) as [[owner callee] |] eqn:found; [| discriminate].
    intros [_ [= <-]]%provided_some. rewrite passed.
    destruct (method_inherited P well_formed _ _ _ _ _ below found) as (? & ? & -> & ?).
    simpl. eauto.
  Qed.

  Lemma call_result_receiver c signature s t :
    call_result P c signature s = Some t -> widens_to P s (Class c) = true.
  Proof.
    unfold call_result. destruct (find_method _ _ _) as [[] |]; [| discriminate].
    now intros []%provided_some.
  Qed.

  (** Successors are compared one by one, except that a call on [null] has none. *)
  Definition successors_le (moves moves' : list (Z * state_type)) : Prop :=
    moves = [] \/ Forall2 (fun a b => fst a = fst b /\ state_le P (snd a) (snd b)) moves moves'.

  Ltac moves_on :=
    eexists; split; [reflexivity | right; repeat constructor; auto using init_type_le_refl].

  Lemma effect_monotone m pc i s s' moves' :
    state_le P s s' -> effect P m pc i s' = Some moves' ->
    exists moves, effect P m pc i s = Some moves /\ successors_le moves moves'.
  Proof.
    destruct s as [st rs d], s' as [st' rs' d']. intros (stacks & regs & same) applies.
    simpl in stacks, regs, same. subst d'.
    destruct i as [n | n | v | c | f c | f c | c | named n ps | c ps | | | | | | | offset | offset];
      cbv beta iota zeta delta [effect] in *; open_rule applies;
      try (erewrite !widens_to_monotone by eassumption); try solve [moves_on].
    - destruct (nth_error rs' n) as [[t |] |] eqn:there; open_rule applies.
      destruct (Forall2_nth _ _ _ _ _ regs there) as ([] & -> & ?); [moves_on | contradiction].
    - rewrite (Forall2_length _ _ _ regs), holds. moves_on. now apply Forall2_update.
    - destruct (type_of [] v); open_rule applies. moves_on.
    - rewrite holds. destruct (has_constructors P); open_rule applies; [| moves_on].
      replace (forallb _ st) with true.
      + moves_on. apply (Forall2_map _ _ _ _ _ _ regs), forget_monotone.
      + rewrite <- holds0. clear holds0.
        induction stacks as [| s t ? ? lower _ IH]; simpl; [auto |].
        rewrite IH. do 2 f_equal. destruct t as [| o]; [now destruct s |].
        now rewrite (proj2 (not_init_alone _ _ o lower)).
    - destruct (declared_field P c f); open_rule applies.
      erewrite widens_to_monotone by eassumption. moves_on.
    - destruct (declared_field P c f); open_rule applies.
      erewrite !widens_to_monotone by eassumption. moves_on.
    - erewrite holds, reference_monotone by eassumption. moves_on.
    - rewrite holds. destruct (split_call _ ps st') as [[[? t] ?] |] eqn:split; [| discriminate].
      destruct (Forall2_split_call _ _ _ widens_to_monotone _ _ _ _ _ _ stacks split)
        as (? & s & ? & -> & _ & lower & ?).
      destruct named as [c |]; [| destruct t as [[| | | | c] |]; try discriminate].
      + destruct (call_result P c _ t) eqn:called; open_rule applies.
        destruct (call_result_monotone c c _ s _ _ (subclass_refl P c)
                    (widens_to_monotone _ _ _ lower (call_result_receiver _ _ _ _ called)) called)
          as (? & -> & ?). moves_on.
      + destruct s as [[] |]; try discriminate. exists []. split; [| left]; reflexivity.
      + destruct s as [[| | | | b] |]; try discriminate;
          [exists []; split; [| left]; reflexivity |].
        destruct (call_result P c _ _) eqn:called; open_rule applies.
        destruct (call_result_monotone b c _ (Init (Class b)) _ _ lower (subclass_refl P b) called)
          as (? & -> & ?). moves_on.
    - destruct (split_call _ ps st') as [[[? [| o]] ?] |] eqn:split; open_rule applies.
      destruct (Forall2_split_call _ _ _ widens_to_monotone _ _ _ _ _ _ stacks split)
        as (? & s & ? & -> & _ & lower & rest).
      rewrite (proj2 (not_init_alone _ _ o lower)), holds by reflexivity. moves_on.
      + apply (Forall2_map _ _ _ _ _ _ rest), initialize_monotone.
      + apply (Forall2_map _ _ _ _ _ _ regs). intros [] []; simpl; auto using initialize_monotone.
    - rewrite holds,
        (Forall2_all2 _ _ _ widens_to_monotone _ _ _ (Forall2_firstn _ _ _ _ stacks) holds0).
      moves_on.
    - erewrite comparable_monotone by eassumption. moves_on.
  Qed.

  (** * The problem *)

  Variables (c : name) (m : method bytecode).

  Definition transfer (pc : point) (s : state_type) : option (list (point * state_type)) :=
    match instruction_at m pc with
    | Some i => option_map (map (fun '(offset, t) => (target m pc offset, t))) (effect P m pc i s)
    | None => None
    end.

  (** The end of the code is a point too, since [target] may give it. *)
  Definition code_points : list point := map N.of_nat (seq 0 (S (length (code (body m))))).

  Lemma in_code_points pc : N.to_nat pc <= length (code (body m)) -> In pc code_points.
  Proof. intros inside. rewrite <- (Nnat.N2Nat.id pc). apply in_map, in_seq. lia. Qed.

  Lemma code_points_sorted : StronglySorted N.lt code_points.
  Proof.
    unfold code_points. generalize 0. induction (S _) as [| n IH]; constructor; [apply IH |].
    apply Forall_forall. intros pc (k & <- & ?%in_seq)%in_map_iff. lia.
  Qed.

  Lemma transfer_bounded pc s edges : transfer pc s = Some edges ->
    In pc code_points /\ forall q t, In (q, t) edges -> In q code_points.
  Proof.
    unfold transfer, instruction_at. destruct (nth_error _ _) eqn:there; [| discriminate].
    destruct (effect _ _ _ _ _); intros [= <-]. split.
    - apply in_code_points, Nat.lt_le_incl, nth_error_Some. congruence.
    - intros q t ([offset ?] & [= <- _] & _)%in_map_iff. apply in_code_points. unfold target.
      destruct (_ <? _)%Z; lia.
  Qed.

  Lemma transfer_monotone pc s s' edges' : le state_lattice s s' -> transfer pc s' = Some edges' ->
    exists edges, transfer pc s = Some edges /\
      forall q t, In (q, t) edges -> exists t', In (q, t') edges' /\ le state_lattice t t'.
  Proof.
    intros lower. unfold transfer. destruct (instruction_at m pc) as [i |]; [| discriminate].
    destruct (effect P m pc i s') as [moves' |] eqn:applies; intros [= <-].
    destruct (effect_monotone _ _ _ _ _ _ lower applies) as (moves & -> & covered). clear applies.
    eexists. split; [reflexivity |]. destruct covered as [-> | covered]; [contradiction |].
    induction covered as [| [offset a] [? b] ? ? [same below] _ IH]; [contradiction |].
    simpl in same. intros q t [[= <- <-] | (t' & ? & ?)%IH]; [exists b | exists t'];
      (split; [subst; simpl; auto | assumption]).
  Qed.

  Definition problem_of : problem state_lattice :=
    {| points := code_points; entry := 0%N; start := start_type c m; step := transfer;
       points_sorted := code_points_sorted; entry_in_points := in_code_points 0%N (Nat.le_0_l _);
       step_bounded := transfer_bounded; step_monotone := transfer_monotone |}.

  Lemma typings_agree types :
    is_typing problem_of types <->
    assignable_at P types 0%N (start_type c m) /\ is_stable P m types.
  Proof.
    split; intros [starts stable]; (split; [exact starts |]); intros pc s here.
    - destruct (stable pc s here) as (edges & stepped & admitted). cbn [step problem_of] in stepped.
      unfold transfer in stepped. destruct (instruction_at m pc) as [i |]; [| discriminate].
      destruct (effect P m pc i s) as [moves |] eqn:applies;
        [injection stepped as <- | discriminate].
      exists i, moves. repeat split; [exact applies |]. apply Forall_forall. intros [offset t] move.
      apply admitted, in_map_iff. now exists (offset, t).
    - destruct (stable pc s here) as (i & moves & there & applies & allowed).
      cbn [step problem_of]. unfold transfer. rewrite there, applies.
      eexists. split; [reflexivity |]. rewrite Forall_forall in allowed.
      intros q t ([offset ?] & [= <- <-] & move)%in_map_iff. exact (allowed _ move).
  Qed.
End Program.
