(** The combinators and the four algorithms, run inside Coq on small inputs. A state of the example
    machine is one flag, which says that its register may be undefined. *)

From Coq Require Import Arith List NArith Sorted.
From Classproof Require Import Dataflow.TopAndBottom Dataflow.Subsets.
From Classproof Require Import Dataflow.Constraints Dataflow.Frames Dataflow.Kildall.
From Classproof Require Import Dataflow.Lightweight.
Import ListNotations.

(** * Combinators *)

Definition numbers := flat Nat.eq_dec.

Example unrelated_values : (join numbers 1 1, join numbers 1 2) = (Some 1, None).
Proof. reflexivity. Qed.

Example error_is_the_join : join (with_err numbers) (OK 1) (OK 2) = Some Err.
Proof. reflexivity. Qed.

Example bottom_is_neutral : join (with_bottom numbers) None (Some 2) = Some (Some 2).
Proof. reflexivity. Qed.

Example pairs_need_both_joins :
  map (join (product numbers booleans) (1, false)) [(1, true); (2, true)] = [Some (1, true); None].
Proof. reflexivity. Qed.

Example lists_need_one_length :
  map (join (lists booleans) [true; false]) [[false; false]; [true]] = [Some [true; false]; None].
Proof. reflexivity. Qed.

Example stacks_join_slot_by_slot :
  option_map (@proj1_sig _ _)
    (join (bounded_stacks booleans 2) (exist _ [true; false] eq_refl)
      (exist _ [false; true] eq_refl))
  = Some [true; true].
Proof. reflexivity. Qed.

Example sets_join_by_union (universe := [1; 2; 3]) :
  option_map (@proj1_sig _ _)
    (join (finite_sets universe) (set_of universe (Nat.eqb 1)) (set_of universe (Nat.eqb 3)))
  = Some [true; false; true].
Proof. reflexivity. Qed.

(** * Programs of five instructions *)

Local Open Scope N_scope.

Inductive instruction :=
  Use | Kill | Define | Branch (target : point) | Goto (target : point) | Stop.

Definition effect (i : instruction) (p : point) (undefined : bool) : option (list (edge bool)) :=
  match i with
  | Use => if undefined then None else Some [(p + 1, false)]
  | Kill => Some [(p + 1, true)]
  | Define => Some [(p + 1, false)]
  | Branch target => Some [(p + 1, undefined); (target, undefined)]
  | Goto target => Some [(target, undefined)]
  | Stop => Some []
  end.

Lemma effect_monotone i p s s' edges' : le booleans s s' -> effect i p s' = Some edges' ->
  exists edges, effect i p s = Some edges /\
    forall q t, In (q, t) edges -> exists t', In (q, t') edges' /\ le booleans t t'.
Proof.
  destruct s, s'; cbn; intros lower; try discriminate (lower eq_refl); [eauto 6 | | eauto 6].
  destruct i; intros [= <-]; eexists; (split; [reflexivity |]); cbn; intros q t edge;
    repeat destruct edge as [[= <- <-] | edge]; eauto; destruct edge.
Qed.

Definition five_points : list point := [0; 1; 2; 3; 4].

Definition is_point (p : point) : bool := if in_dec N.eq_dec p five_points then true else false.

Definition step_of (code : list instruction) (p : point) (s : bool) : option (list (edge bool)) :=
  if is_point p then effect (nth (N.to_nat p) code Stop) p s else None.

Definition is_bounded (code : list instruction) : bool :=
  forallb (fun '(p, s) => match step_of code p s with
                          | Some edges => forallb is_point (map fst edges)
                          | None => true
                          end)
    (list_prod five_points [false; true]).

Lemma step_of_bounded code : is_bounded code = true ->
  forall p s edges, step_of code p s = Some edges ->
  In p five_points /\ forall q t, In (q, t) edges -> In q five_points.
Proof.
  assert (known : forall p, is_point p = true -> In p five_points)
    by (intros p; unfold is_point; now destruct (in_dec _ _ _)).
  unfold is_bounded. rewrite forallb_forall. intros inside p s edges stepped.
  assert (here : In p five_points)
    by (apply known; unfold step_of in stepped; now destruct (is_point p)).
  specialize (inside (p, s)). cbv beta iota in inside.
  rewrite stepped, forallb_forall, in_prod_iff in inside. split; [exact here |].
  intros q t edge%(in_map fst). apply known, inside; [destruct s; auto with datatypes | exact edge].
Qed.

Definition program (code : list instruction) (inside : is_bounded code = true) : problem booleans.
Proof.
  refine {| points := five_points; entry := 0; start := false; step := step_of code;
            step_bounded := step_of_bounded code inside |}.
  - abstract (repeat constructor).
  - now left.
  - abstract (intros p s s' edges'; unfold step_of;
              destruct (is_point p); [apply effect_monotone | discriminate]).
Defined.

(** In this loop, the register is undefined at point 1 only from the second time round. *)
Definition killing_loop := program [Use; Define; Kill; Branch 1; Stop] eq_refl.
Definition faulty_loop := program [Use; Use; Kill; Branch 1; Stop] eq_refl.
Definition clean_loop := program [Branch 2; Define; Use; Branch 2; Stop] eq_refl.
Definition dead_code := program [Kill; Goto 4; Use; Use; Stop] eq_refl.

Definition table_of {A} (entries : list (point * A)) : table A :=
  fold_left (fun t e => set t (fst e) (snd e)) entries empty.

Definition states {E} (result : outcome E (table bool)) : outcome E (list (option bool)) :=
  match result with Accepted t => Accepted (map (get t) five_points) | Refused e => Refused e end.

(** * Inference *)

Example kildall_accepts :
  states (kildall booleans killing_loop) = Accepted (map Some [false; true; false; true; true]).
Proof. vm_compute. reflexivity. Qed.

Example kildall_skips_dead_code :
  states (kildall booleans dead_code) = Accepted [Some false; Some true; None; None; Some true].
Proof. vm_compute. reflexivity. Qed.

Example kildall_refuses : kildall booleans faulty_loop = Refused (Inapplicable 1 true).
Proof. vm_compute. reflexivity. Qed.

Definition anywhere (_ : point) : list point := five_points.

Example constraints_accept :
  states (infer_by_constraints booleans killing_loop anywhere) =
  states (kildall booleans killing_loop).
Proof. vm_compute. reflexivity. Qed.

Example constraints_refuse :
  infer_by_constraints booleans faulty_loop anywhere = Refused (Inapplicable 1 true).
Proof. vm_compute. reflexivity. Qed.

Definition chain : list (inequality booleans) := [(Var 1, AtMostVar 2); (Const true, AtMostVar 1)].

Example solver_accepts :
  states (solve booleans chain) = Accepted [None; Some true; Some true; None; None].
Proof. vm_compute. reflexivity. Qed.

Example solver_refuses (ceiling := (Var 2, AtMostConst false)) :
  solve booleans (ceiling :: chain) = Refused (Violated ceiling (table_of [(1, true); (2, true)])).
Proof. vm_compute. reflexivity. Qed.

(** * Declared frames *)

Example frames_accept : check_frames booleans killing_loop (table_of [(1, true)]) = Accepted tt.
Proof. vm_compute. reflexivity. Qed.

Example frame_too_low :
  check_frames booleans killing_loop (table_of [(1, false)]) = Refused (Incompatible 1 true).
Proof. vm_compute. reflexivity. Qed.

Example frame_missing : check_frames booleans killing_loop empty = Refused (Incompatible 1 true).
Proof. vm_compute. reflexivity. Qed.

Example dead_code_needs_a_frame :
  check_frames booleans dead_code (table_of [(4, true)]) = Refused (Incompatible 2 false).
Proof. vm_compute. reflexivity. Qed.

(** * Certificates *)

Definition inferred_certificate (P : problem booleans) : certificate bool :=
  certify booleans P
    (match kildall booleans P with Accepted t => get t | Refused _ => get empty end).

Example a_label_can_be_enough :
  inferred_certificate clean_loop = {| labels := table_of [(2, tt)]; frames := empty |}.
Proof. vm_compute. reflexivity. Qed.

Example a_frame_where_the_loop_raises_the_state :
  inferred_certificate killing_loop
  = {| labels := table_of [(1, tt)]; frames := table_of [(1, true)] |}.
Proof. vm_compute. reflexivity. Qed.

Example certificates_accepted :
  map (fun P => check_certificate booleans P (inferred_certificate P))
    [clean_loop; killing_loop; dead_code] = [Accepted tt; Accepted tt; Accepted tt].
Proof. vm_compute. reflexivity. Qed.

Example label_missing :
  check_certificate booleans clean_loop {| labels := empty; frames := empty |}
  = Refused (Incompatible 2 false).
Proof. vm_compute. reflexivity. Qed.

Example forgeries_refused (marked := table_of [(1, tt)]) :
  map (fun it => check_certificate booleans faulty_loop {| labels := marked; frames := it |})
    [empty; table_of [(1, false)]; table_of [(1, true)]]
  = [Refused (Incompatible 1 true); Refused (Incompatible 1 true); Refused (Inapplicable 1 true)].
Proof. vm_compute. reflexivity. Qed.
