(** The verifier of a method: one set of rules, and four ways to come by a typing. *)

From Classproof Require Import Jvm.Order Jvm.Flow.
From Classproof Require Export Jvm.Rules Dataflow.Problem.
From Classproof Require Import Dataflow.Kildall Dataflow.Constraints Dataflow.Frames.
From Classproof Require Import Dataflow.Lightweight.

Inductive driver :=
| ByInference
| ByConstraints
| ByFrames (declared : table frame)
| ByCertificate (c : certificate frame).

Definition without_result {E R} (o : outcome E R) : outcome E unit :=
  match o with Accepted _ => Accepted tt | Refused why => Refused why end.

Section Method.
  Variables (H : hierarchy) (this : name) (m : method_body).

  Definition infer : outcome (failure frame) (table frame) :=
    kildall frame_lattice (problem_of H this m).

  Definition verify (d : driver) : outcome (failure frame) unit :=
    match d with
    | ByInference => without_result infer
    | ByConstraints =>
      without_result
        (infer_by_constraints frame_lattice (problem_of H this m) (control_flow_graph m))
    | ByFrames declared => check_frames frame_lattice (problem_of H this m) declared
    | ByCertificate c => check_certificate frame_lattice (problem_of H this m) c
    end.

  Definition certificate_for : option (certificate frame) :=
    match infer with
    | Accepted types => Some (certify frame_lattice (problem_of H this m) (get types))
    | Refused _ => None
    end.
End Method.
