(** The verifier accepts exactly the well-typed methods, and those cannot go wrong on the defensive
    machine. The second part is one case for each instruction. *)

From Classproof Require Import Dataflow.Kildall Dataflow.KildallProofs.
From Classproof Require Import Micro.SkeletonProofs Micro.MicroJvmFlow Micro.MicroJvmVerifier.
From Classproof Require Import Micro.MicroJvmMachine.

(** Conversion must not try to run the loop. *)
#[local] Opaque kildall.

Section Program.
  Variable P : program bytecode.
  Hypothesis well_formed : is_well_formed P = true.

  Theorem verifier_correct c m : accepts P well_formed c m = true <-> well_typed_method P c m.
  Proof.
    transitivity (typable (problem_of P well_formed c m)).
    - rewrite <- (proj1 (kildall_correct _ _)). unfold accepts, infer.
      destruct (kildall _ _); split; eauto; [discriminate | intros [? [=]]].
    - split; intros [types typing]; exists types; now apply (typings_agree P well_formed c m).
  Qed.

  Lemma accepted_well_typed :
    accepts_program P well_formed = true -> every_method P (well_typed_method P).
  Proof.
    unfold accepts_program. rewrite forallb_forall. intros all.
    apply Forall_forall. intros [c k] accepted%all. rewrite forallb_forall in accepted.
    apply Forall_forall. now intros m ?%accepted%verifier_correct.
  Qed.

  (** * Operands *)

  Lemma approx_val_widen h alias x s t :
    approx_val P h alias x s -> init_type_le P s t = true -> approx_val P h alias x t.
  Proof.
    intros fitting lower. destruct t as [t | o].
    - destruct s, x; try discriminate. now apply (has_type_widens P well_formed _ _ _ _ fitting).
    - now rewrite <- (proj2 (not_init_alone P _ _ o lower)).
  Qed.

  Lemma approx_val_has_type h alias x s t :
    approx_val P h alias x s -> widens_to P s t = true -> operand_has_type P h x t = true.
  Proof. apply approx_val_widen. Qed.

  Lemma approx_val_extends h h' alias x s :
    heap_extends h h' -> approx_val P h alias x s -> approx_val P h' alias x s.
  Proof. destruct s; [destruct x |]; simpl; intuition eauto using has_type_extends. Qed.

  Lemma stack_extends h h' alias xs ss :
    heap_extends h h' -> Forall2 (approx_val P h alias) xs ss ->
    Forall2 (approx_val P h' alias) xs ss.
  Proof. eauto using Forall2_weaken, approx_val_extends. Qed.

  Lemma registers_extend h h' alias xs rs : heap_extends h h' ->
    Forall2 (approx_register P h alias) xs rs -> Forall2 (approx_register P h' alias) xs rs.
  Proof.
    intros grown. apply Forall2_weaken.
    intros [] []; simpl; eauto using approx_val_extends.
  Qed.

  Lemma typed_operand_initialized h x t :
    operand_has_type P h x t = true -> exists v, x = Initialized v /\ has_type P h v t = true.
  Proof. destruct x; [eauto | discriminate]. Qed.

  Lemma approx_val_int h alias x s :
    approx_val P h alias x s -> widens_to P s Int = true -> exists i, x = Initialized (Intg i).
  Proof.
    intros fitting typed%(approx_val_has_type _ _ _ _ _ fitting).
    apply typed_operand_initialized in typed as (v & -> & [i ->]%values_of_type). eauto.
  Qed.

  Lemma approx_val_comparable h alias x y s t :
    approx_val P h alias x s -> approx_val P h alias y t ->
    comparable s t = true -> exists equal, compare_operands x y = Some equal.
  Proof.
    unfold comparable. intros left right kinds. destruct s as [s | o], t as [t | o'].
    - apply typed_operand_initialized in left as (v & -> & left), right as (w & -> & right).
      apply (comparable_values _ _ _ _ _ _ left right).
      destruct (init_type_eq_dec _ _) as [[= ->] |]; auto using andb_prop.
    - now destruct s.
    - discriminate.
    - destruct left as [-> _], right as [-> _]. simpl. eauto.
  Qed.

  (** After a [New], its uninitialised type [o] stands for the new object at [a]. *)
  Definition rebind (alias : uninit_type -> address) (o : uninit_type) (a : address)
      (o' : uninit_type)
      : address :=
    if uninit_type_eq_dec o' o then a else alias o'.

  Lemma approx_val_rebind h alias o a x s :
    s <> NotInit o -> approx_val P h alias x s -> approx_val P h (rebind alias o a) x s.
  Proof.
    destruct s as [| o']; [auto |]. unfold approx_val, rebind.
    destruct (uninit_type_eq_dec o' o); [congruence | auto].
  Qed.

  Lemma approx_val_initialize h alias o x s :
    approx_val P h alias x s ->
    approx_val P h alias (mark_initialized o (alias o) x) (initialize o s).
  Proof.
    unfold initialize. destruct (init_type_eq_dec s (NotInit o)) as [-> | differ].
    - intros [-> typed]. simpl. rewrite Nat.eqb_refl. now destruct (uninit_type_eq_dec o o).
    - destruct s as [| o']; [now destruct x |]. intros [-> typed]. simpl.
      destruct (uninit_type_eq_dec o' o); [congruence | auto].
  Qed.

  Lemma may_call_init_subclass o c :
    may_call_init P o c = true -> is_subclass P (uninit_class o) c = true.
  Proof.
    intros [<-%String.eqb_eq | [_ direct]%andb_prop]%orb_prop; [apply subclass_refl |].
    destruct (lookup _ P) eqn:declared; [| discriminate]. apply String.eqb_eq in direct as <-.
    now apply subclass_of_superclass.
  Qed.

  (** * Frames *)

  Lemma correct_callers_extends h h' callers :
    heap_extends h h' -> forall callee, correct_callers P h callee callers ->
      correct_callers P h' callee callers.
  Proof. intros grown. induction callers; simpl; intuition eauto using heap_extends_trans. Qed.

  Lemma correct_frame_intro types alias h m pc xs vs d ss rs :
    is_stable P m types -> assignable_at P types pc (StateType ss rs d) ->
    Forall2 (approx_val P h alias) xs ss ->
    Forall2 (approx_register P h alias) vs rs -> correct_frame P h (Frame m pc xs vs d).
  Proof. intros. now exists types, alias, (StateType ss rs d). Qed.

  Lemma dereference_conforms h x c next : operand_has_type P h x (Class c) = true ->
    (forall a, x = Initialized (Addr a) -> has_type P h (Addr a) (Class c) = true ->
       conforms P (next a)) ->
    conforms P (dereference x next).
  Proof.
    intros (v & -> & typed)%typed_operand_initialized continued.
    destruct (values_of_type _ _ _ _ typed) as [-> | (a & _ & -> & _)]; simpl; auto.
  Qed.

  Hypothesis bodies_typed : every_method P (well_typed_method P).

  Lemma entry_frame_correct h c m a arguments :
    In m (methods_of P c) -> has_type P h (Addr a) (Class c) = true ->
    all2 (operand_has_type P h) arguments (parameters m) = true ->
    correct_frame P h
      (entry_frame m
         (if is_constructor m then Uninitialized (PartInit c) a else Initialized (Addr a))
         arguments).
  Proof.
    intros member this passed%all2_spec.
    destruct (every_method_spec _ _ _ _ bodies_typed member) as (types & allowed & stable).
    apply (correct_frame_intro _ (fun _ => a) _ _ _ _ _ _ _ _ stable allowed); constructor.
    - now destruct (is_constructor m).
    - apply Forall2_app; [induction passed | induction (extra_locals _)]; now constructor.
  Qed.

  (** * Instructions *)

  Section Instruction.
    Variables (types : method_type) (alias : uninit_type -> address) (h : heap)
      (callers : list frame).
    Variables (m : method bytecode) (vs : list (option operand)) (rs : list (err init_type)).
    Hypothesis heap_typed : heap_conforms P h.
    Hypothesis stable : is_stable P m types.
    Hypothesis waiting : correct_callers P h m callers.
    Hypothesis regs : Forall2 (approx_register P h alias) vs rs.

    Lemma running_conforms h' alias' pc xs vs' d ss rs' :
      assignable_at P types pc (StateType ss rs' d) -> heap_conforms P h' -> heap_extends h h' ->
      Forall2 (approx_val P h' alias') xs ss -> Forall2 (approx_register P h' alias') vs' rs' ->
      conforms P (Running h' (Frame m pc xs vs' d) callers).
    Proof. simpl. eauto 7 using correct_frame_intro, correct_callers_extends. Qed.

    Lemma virtual_call_conforms pc x c n ps s t arguments xs ss d :
      negb (n =? init)%string = true -> call_result P c (n, ps) s = Some t ->
      operand_has_type P h x (Class c) = true -> all2 (operand_has_type P h) arguments ps = true ->
      Forall2 (approx_val P h alias) xs ss -> assignable_at P types pc (StateType (t :: ss) rs d) ->
      conforms P (dereference x (fun a => or_wrong (class_at h a) (fun actual =>
        or_wrong (find_method P actual (n, ps)) (fun '(_, callee) =>
        Running h (entry_frame callee x arguments) (Frame m pc xs vs d :: callers))))).
    Proof.
      intros ordinary%negb_true_iff called receiver passed rest allowed.
      unfold call_result in called.
      destruct (find_method P c _) as [[? promised] |] eqn:static; open_rule called.
      apply (dereference_conforms _ _ _ _ receiver).
      intros a -> [[=] | (? & actual & [= <-] & there & below)]%values_of_type.
      destruct (method_inherited P well_formed _ _ _ _ _ below static)
        as (owner & callee & dynamic & covariant).
      rewrite there. cbn [or_wrong]. rewrite dynamic.
      apply find_method_spec in dynamic as (inherited & member & [= <- <-]).
      pose proof (entry_frame_correct h owner callee a arguments member) as entered.
      simpl. unfold results, is_constructor in *. rewrite ordinary in *.
      repeat split; eauto using receiver_has_type.
      intros h' [| y [| ? ?]] grown; try discriminate; intros [returned [=]]%andb_prop.
      apply (correct_frame_intro _ alias _ _ _ _ _ _ _ _ stable allowed);
        [| eauto using registers_extend].
      constructor;
        [now apply approx_val_widen with (Init (result callee)) | eauto using stack_extends].
    Qed.

    Ltac moves_on alias :=
      eapply (running_conforms _ alias);
      eauto using heap_extends_refl, stack_extends, registers_extend.

    Lemma execute_conforms pc i xs ss d moves :
      Forall2 (approx_val P h alias) xs ss -> effect P m pc i (StateType ss rs d) = Some moves ->
      Forall (fun '(offset, t) => assignable_at P types (target m pc offset) t) moves ->
      conforms P (execute P i h (Frame m pc xs vs d) callers).
    Proof.
      intros stacks applies. pose proof (approx_val_has_type h alias) as passing.
      destruct i as [n | n | v | c | f c | f c | c | named n ps | c ps | | | | | | | jump | jump];
        cbv beta iota zeta delta [effect execute] in *; open_rule applies;
        try solve [intros allowed%Forall_inv; moves_on alias].
      - destruct (nth_error rs n) as [[t |] |] eqn:there; open_rule applies. intros ?%Forall_inv.
        destruct (Forall2_nth _ _ _ _ _ regs there) as ([] & -> & ?);
          [moves_on alias | contradiction].
      - intros ?%Forall_inv. rewrite (Forall2_length _ _ _ regs), holds. moves_on alias.
        now apply Forall2_update.
      - destruct (type_of [] v) eqn:literal; open_rule applies. intros ?%Forall_inv. moves_on alias.
        constructor; [now apply literal_has_type | assumption].
      - rewrite holds. destruct (allocation_conforms P h c heap_typed) as (? & grown & new).
        apply (stack_extends _ _ _ _ _ grown) in stacks.
        destruct (has_constructors P); open_rule applies; intros allowed%Forall_inv;
          [| moves_on alias].
        moves_on (rebind alias (UnInit c pc) (length h)); [constructor |].
        + unfold approx_val, rebind. now destruct (uninit_type_eq_dec _ _).
        + clear allowed. induction stacks; [constructor |]. apply andb_prop in holds0 as [other ?].
          constructor; [apply approx_val_rebind |]; auto. intros ->.
          now rewrite init_type_le_refl in other.
        + rewrite <- (map_id vs).
          apply (Forall2_map _ _ _ _ _ _ (registers_extend _ _ _ _ _ grown regs)).
          intros [x |] [s |]; [| trivial | contradiction | trivial]. unfold forget.
          destruct (init_type_eq_dec _ _); [constructor | now apply approx_val_rebind].
      - destruct (declared_field P c f) eqn:declared; open_rule applies. intros ?%Forall_inv.
        eapply dereference_conforms; [eauto | intros a _ owner].
        destruct (heap_typed _ _ _ _ owner declared) as (v & -> & ?). moves_on alias.
      - destruct (declared_field P c f) as [t |] eqn:declared; open_rule applies.
        intros ?%Forall_inv.
        eapply passing, typed_operand_initialized in holds as (v & -> & new); [| eassumption].
        cbn [or_wrong]. rewrite new. eapply dereference_conforms; [eauto | intros a _ owner].
        destruct (write_conforms _ _ _ _ _ _ _ heap_typed owner declared new) as (h' & -> & ? & ?).
        moves_on alias.
      - intros ?%Forall_inv. rewrite holds.
        match goal with top : approx_val _ _ _ _ ?s |- _ =>
          destruct s;
            [apply typed_operand_initialized in top as (v & -> & typed) | discriminate] end.
        destruct (reference_values _ _ _ _ typed holds0) as [-> | [a ->]];
          (destruct (has_type P h _ (Class c)) eqn:cast; [moves_on alias | exact I]).
      - rewrite holds. destruct (split_call _ ps ss) as [[[? s] ?] |] eqn:split; [| discriminate].
        destruct (Forall2_split_call _ _ _ passing _ _ _ _ _ _ stacks split)
          as (arguments & x & rest & -> & passed & receiver & ?). cbn [check or_wrong].
        destruct named as [c |]; [| destruct s as [[| | | | c] |]; try discriminate].
        2: now apply typed_operand_initialized in receiver as (v & -> & ->%values_of_type).
        all: destruct (call_result P c _ _) eqn:called; open_rule applies; intros ?%Forall_inv.
        all: pose proof (passing _ _ _ receiver (call_result_receiver _ _ _ _ _ called)) as typed.
        all: rewrite ?typed; eapply virtual_call_conforms; eassumption.
      - destruct (split_call _ ps ss) as [[[? [| o]] ss'] |] eqn:split; open_rule applies.
        destruct (Forall2_split_call _ _ _ passing _ _ _ _ _ _ stacks split)
          as (arguments & x & rest & -> & passed & [-> this] & others).
        apply andb_prop in holds as [[permitted present]%andb_prop _]. rewrite permitted.
        intros allowed%Forall_inv. set (after := Frame m _ _ _ _).
        assert (resumes : forall h', heap_extends h h' -> correct_frame P h' after).
        { intros h' grown. apply (correct_frame_intro _ alias _ _ _ _ _ _ _ _ stable allowed).
          - apply (stack_extends h), (Forall2_map _ _ _ _ _ _ others), approx_val_initialize.
            exact grown.
          - apply (registers_extend h), (Forall2_map _ _ _ _ _ _ regs); [exact grown |].
            intros [] []; simpl; auto using approx_val_initialize. }
        unfold constructor_exists in present.
        destruct (declared_method P c _) as [callee |] eqn:declared;
          [| rewrite present; simpl; auto using heap_extends_refl].
        apply declared_method_spec in declared as [member [= named%String.eqb_eq <-]].
        pose proof (entry_frame_correct h c callee (alias o) arguments member) as entered.
        simpl. unfold results, is_constructor in *. rewrite named in *. repeat split; auto.
        + apply entered; [| exact passed].
          now apply (has_type_widens P well_formed _ _ _ _ this), may_call_init_subclass.
        + intros h' [|] grown [=]. now apply resumes.
      - intros _.
        apply (Forall2_all2 _ _ _ passing _ _ _ (Forall2_firstn _ _ _ _ stacks)) in holds0.
        rewrite holds, holds0. destruct callers; [exact heap_typed |].
        destruct waiting. simpl. auto using heap_extends_refl.
      - intros ?%Forall_inv. eapply approx_val_int in holds as [j ->], holds0 as [i ->]; eauto.
        moves_on alias. now constructor.
      - intros ?%Forall_inv. eapply approx_val_int in holds as [j ->], holds0 as [i ->]; eauto.
        moves_on alias. now constructor.
      - intros [? ?%Forall_inv]%Forall_cons_iff.
        eapply approx_val_comparable in holds as [[] ->];
          [moves_on alias .. | eassumption | eassumption].
    Qed.
  End Instruction.

  Lemma next_state_conforms s : conforms P s -> conforms P (next_state P s).
  Proof.
    destruct s as [h [m pc xs vs d] callers | | |]; auto.
    intros (heap_typed & (types & alias & s & stable & allowed & stacks & regs & flag) & waiting).
    destruct allowed as ([ss rs d'] & here & lower_stack & lower_registers & same). simpl in *.
    destruct (stable _ _ here) as (i & moves & -> & applies & onward). rewrite flag, same.
    apply (execute_conforms types alias h callers m vs rs) with ss moves; auto.
    - revert regs lower_registers. apply Forall2_compose.
      intros [] [] []; simpl; eauto using approx_val_widen; contradiction.
    - revert stacks lower_stack. apply Forall2_compose, approx_val_widen.
  Qed.

  Lemma start_conforms s : is_start P s -> conforms P s.
  Proof. intros []. repeat split; [assumption | now apply entry_frame_correct]. Qed.
End Program.

Theorem type_safe P (well_formed : is_well_formed P = true) :
  accepts_program P well_formed = true ->
  (forall s, is_start P s -> conforms P s) /\
  (forall s, conforms P s -> conforms P (next_state P s)) /\
  (forall s steps, is_start P s -> run P steps s <> Wrong).
Proof.
  intros typed%accepted_well_typed.
  pose proof (start_conforms P typed). pose proof (next_state_conforms P well_formed typed).
  repeat split; [assumption .. |]. intros s steps started wrong.
  enough (always : conforms P (run P steps s)) by now rewrite wrong in always.
  clear wrong. induction steps; simpl; auto.
Qed.
