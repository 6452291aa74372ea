(** The code of a method as a table, so that an instruction is found without walking to it. *)

From Coq Require Import Lia Sorted.
From Classproof Require Import Jvm.Rules Dataflow.Table.

Fixpoint code_table (here : offset) (c : list (instruction * positive))
    (by_offset : table (instruction * offset))
  : table (instruction * offset) :=
  match c with
  | [] => by_offset
  | (i, size) :: rest =>
    let next := (here + Npos size)%N in code_table next rest (set by_offset here (i, next))
  end.

(** Lists the offset of each instruction. Empty code has [here] all the same, to be refused
    there. *)
Fixpoint offsets (here : offset) (c : list (instruction * positive)) : list offset :=
  here :: match c with
          | (_, size) :: (_ :: _) as rest => offsets (here + Npos size)%N rest
          | _ => []
          end.

Lemma offsets_from here c pc : In pc (offsets here c) -> (here <= pc)%N.
Proof.
  revert here. induction c as [|[i size] rest IH]; intros here [<-|later]; try easy.
  destruct rest; [easy|]. apply IH in later. lia.
Qed.

Lemma offsets_sorted here c : StronglySorted N.lt (offsets here c).
Proof.
  revert here. induction c as [|[i size] [|] IH]; intros here; constructor;
    try apply IH; auto using SSorted_nil.
  apply Forall_forall. intros pc later. apply (offsets_from _ (_ :: _)) in later. lia.
Qed.

Lemma offsets_start here c : In here (offsets here c).
Proof. destruct c; now left. Qed.

Lemma offsets_complete here c pc found :
  instruction_from here c pc = Some found -> In pc (offsets here c).
Proof.
  revert here. induction c as [|[i size] rest IH]; intros here; [discriminate|].
  cbn [instruction_from]. destruct (N.eqb_spec here pc); [now left|].
  right. destruct rest; [discriminate | auto].
Qed.

Lemma code_table_onto here c by_offset pc :
  get (code_table here c by_offset) pc =
  match instruction_from here c pc with Some found => Some found | None => get by_offset pc end.
Proof.
  revert here by_offset. induction c as [|[i size] rest IH]; intros here by_offset; [reflexivity|].
  simpl. rewrite IH, get_set. destruct (N.eqb_spec here pc) as [->|]; [|reflexivity].
  destruct (instruction_from _ rest pc) eqn:again; [|reflexivity].
  apply offsets_complete, offsets_from in again. lia.
Qed.

Lemma code_table_spec m pc : get (code_table 0%N (code m) empty) pc = instruction_at m pc.
Proof.
  unfold instruction_at. rewrite code_table_onto, get_empty. now destruct (instruction_from _ _ _).
Qed.
