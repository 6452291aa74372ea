(** A well-typed program of Bertot's language never gets stuck.

    Each part of [conforms] is kept by a step for its own reason. The types follow the rules, with
    [ConsistentInit] needed at [init] alone. [ConsistentInit] lasts because only [new] brings in an
    uninitialised object, and its rule says that no other of that type is there. *)

From Coq Require Import Lia List PeanoNat.
From Classproof Require Import Micro.InitLang.
Import ListNotations.

(** * Where the values of the next state come from *)

Inductive created (pc : code_address) : initlang_instruction -> initlang_value -> Prop :=
| created_integer i n : created pc i (Integer n)
| created_by_new c a : created pc (New c) (Uninitialized c pc a)
| created_by_init c b : created pc (Init c) (Object c b).

Lemma one_value_is_created pc f i s next :
  executes pc f i s next ->
  exists new, created pc i new /\
              forall v, Occurs v (variables next) (stack next) -> v = new \/ Occurs v f s.
Proof.
  unfold Occurs. intros [n r|w r|r|x r|x w r|target n r|c a r _|c origin a b r _|c a r]; simpl.
  1: exists (Integer (1 + n)). 7: exists (Uninitialized c pc a). 8: exists (Object c b).
  2-6, 9: exists (Integer 0).
  all: split; [constructor|]; intros v; try solve [intuition eauto].
  - unfold update. intros [[y <-]|below]; [destruct (y =? x)|]; eauto.
  - unfold substitute. intros [[y <-]|(w & <- & below)%in_map_iff]; destruct value_eq_dec; eauto.
Qed.

Lemma objects_stay_finite pc f i s next :
  executes pc f i s next -> finitely_many_objects f s ->
  finitely_many_objects (variables next) (stack next).
Proof.
  intros (new & _ & origins)%one_value_is_created [bound bounded].
  exists (1 + serial_of new + bound). intros v [->|old%bounded]%origins; lia.
Qed.

(** * One instruction *)

Section Instruction.
  Variables (T : typing) (pc : code_address) (F : variable -> initlang_type).
  Variables (f : variable -> initlang_value) (i : initlang_instruction).
  Hypothesis variables_typed : forall x, F x = type_of (f x).

  Lemma init_stays_consistent s next :
    rule T pc F i (map type_of s) -> executes pc f i s next -> ConsistentInit f s ->
    ConsistentInit (variables next) (stack next).
  Proof.
    intros typed (new & creation & origins)%one_value_is_created consistent.
    assert (alone : forall c origin a b,
      Uninitialized c origin a = new -> Unused (Uninitialized c origin b) f s).
    { intros c origin a b <-. inversion creation; subst.
      inversion typed as [| | | | | | |? ? _ not_on_stack not_in_variables| |]; subst.
      intros [[x holds]|on_stack].
      - apply (not_in_variables x). rewrite variables_typed, holds. reflexivity.
      - exact (not_on_stack (in_map type_of _ _ on_stack)). }
    intros c origin a b [a_new|a_old]%origins [b_new|b_old]%origins.
    - congruence.
    - destruct (alone _ _ _ _ a_new b_old).
    - destruct (alone _ _ _ _ b_new a_old).
    - exact (consistent _ _ _ _ a_old b_old).
  Qed.

  Lemma substitutions_agree c origin a b s v :
    ConsistentInit f (Uninitialized c origin a :: s) ->
    Occurs v f (Uninitialized c origin a :: s) ->
    substitute_type (Class c) (UninitializedType c origin) (type_of v) =
    type_of (substitute (Object c b) (Uninitialized c origin a) v).
  Proof.
    intros consistent occurs. unfold substitute, substitute_type.
    destruct value_eq_dec as [->|other], type_eq_dec as [same_type|other_type]; trivial.
    - destruct other_type. reflexivity.
    - destruct other, v; inversion same_type; subst. f_equal.
      apply (consistent _ _ _ _ occurs). right. left. reflexivity.
  Qed.

  Lemma has_types_at_pointwise line G G' S S' :
    has_types_at T line G S -> (forall x, G x = G' x) -> S = S' -> has_types_at T line G' S'.
  Proof. intros (covered & agrees & <-) same <-. repeat split; congruence. Qed.

  Lemma types_are_kept s next :
    rule T pc F i (map type_of s) -> executes pc f i s next -> ConsistentInit f s ->
    has_types_at T (program_counter next)
      (fun x => type_of (variables next x)) (map type_of (stack next)).
  Proof.
    intros typed run consistent.
    destruct run as [| | | | |target n s| |c origin a b s _|]; inversion typed; subst; simpl in *.
    6: destruct (n =? 0).
    all: eapply has_types_at_pointwise; try eassumption; trivial.
    - rewrite variables_typed. reflexivity.
    - intros y. unfold update. destruct (y =? x); trivial.
    - intros x. simpl. rewrite variables_typed.
      apply (substitutions_agree _ _ _ _ _ _ consistent). left. eauto.
    - rewrite !map_map. apply map_ext_in. intros v on_stack.
      apply (substitutions_agree _ _ _ _ _ _ consistent). right. right. exact on_stack.
  Qed.

  Lemma instruction_progresses s :
    rule T pc F i (map type_of s) -> finitely_many_objects f s ->
    i = Halt \/ exists next, executes pc f i s next.
  Proof.
    intros typed [bound bounded]. remember (map type_of s) as S eqn:shape.
    destruct typed as [| | | | | | |c|c|]; try (left; reflexivity); right.
    7: { eexists. apply run_new with (a := bound). intros below%bounded. simpl in below. lia. }
    all: destruct s as [|[] s]; inversion shape; subst; try solve [eexists; constructor].
    eexists. apply run_init with (b := bound). intros occurs.
    eapply (Nat.lt_irrefl bound), (bounded (Object _ bound)).
    destruct occurs as [in_variable|on_stack]; [left; exact in_variable|right; right; trivial].
  Qed.
End Instruction.

(** * Whole programs *)

Section Soundness.
  Variables (P : initlang_program) (T : typing).
  Hypothesis typed : well_typed P T.

  Lemma start_conforms : conforms T start.
  Proof.
    split; [exact (proj1 typed)|]. split.
    - intros c origin a b [[x impossible]|[]]. discriminate impossible.
    - exists 1. intros v [[x <-]|[]]. constructor.
  Qed.

  Lemma step_conforms now next : conforms T now -> step P now next -> conforms T next.
  Proof.
    intros ((covered & variables_typed & stack_typed) & consistent & finite) (i & found & run).
    destruct (proj2 typed _ covered) as (i' & found' & obeys).
    replace i' with i in obeys by congruence. rewrite stack_typed in obeys.
    split; [|split].
    - eapply types_are_kept; eassumption.
    - eapply init_stays_consistent; eassumption.
    - eapply objects_stay_finite; eassumption.
  Qed.

  Lemma progress now : conforms T now -> halted P now \/ exists next, step P now next.
  Proof.
    intros ((covered & _ & stack_typed) & _ & finite).
    destruct (proj2 typed _ covered) as (i & found & obeys). rewrite stack_typed in obeys.
    destruct (instruction_progresses _ _ _ _ _ _ obeys finite) as [->|[next run]].
    - left. exact found.
    - right. exists next, i. split; assumption.
  Qed.

  Lemma never_stuck now last : steps P now last -> conforms T now -> ~ stuck P last.
  Proof.
    induction 1 as [now|now next last first _ IH]; [|eauto using step_conforms].
    intros [at_halt|[next moves]]%progress [running blocked].
    - exact (running at_halt).
    - exact (blocked next moves).
  Qed.

  Theorem initlang_sound :
    conforms T start /\
    (forall now next, conforms T now -> step P now next -> conforms T next) /\
    (forall now, conforms T now -> halted P now \/ exists next, step P now next) /\
    forall now, steps P start now -> ~ stuck P now.
  Proof.
    refine (conj start_conforms (conj step_conforms (conj progress _))).
    intros now reached. exact (never_stuck _ _ reached start_conforms).
  Qed.
End Soundness.
