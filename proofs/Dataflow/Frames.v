(** Checking against declared frames, in one pass and with no join (JVMS 4.10.1; Rose, 8.1).

    One state may be carried from a point to the next. Every other edge must fit a frame that is
    declared at its target. The start counts as an edge that comes before the first point. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Problem.
From Classproof Require Import Dataflow.Propagation.
Import ListNotations.

Section Frames.
  Context {A : Type} (L : semilattice A) (P : problem L) (declared : table A).

  (** These are the edges whose state no declared frame subsumes. *)
  Definition unmatched_edges (edges : list (edge A)) : list (edge A) :=
    filter (fun e => negb (is_subsumed L declared e)) edges.

  (** The state at [p] is its declared frame, or else that of the one unmatched edge that falls into
      it. *)
  Definition frame_at (p : point) (carried : list (edge A)) : outcome (failure A) A :=
    match get declared p, carried with
    | Some frame, [] => Accepted frame
    | Some _, (q, s) :: _ => Refused (Incompatible q s)
    | None, [] => Refused (Incompatible p (start P)) (* Nothing falls into [p]: any state does. *)
    | None, (q, s) :: others =>
        if N.eqb q p
        then match others with [] => Accepted s | (r, u) :: _ => Refused (Incompatible r u) end
        else Refused (Incompatible q s)
    end.

  Fixpoint check_frames_from (rest : list point) (edges : list (edge A))
      : outcome (failure A) unit :=
    match rest with
    | [] =>
        match unmatched_edges edges with
        | [] => Accepted tt
        | (q, s) :: _ => Refused (Incompatible q s)
        end
    | p :: rest =>
        match frame_at p (unmatched_edges edges) with
        | Refused why => Refused why
        | Accepted s =>
            match step P p s with
            | Some edges => check_frames_from rest edges
            | None => Refused (Inapplicable p s)
            end
        end
    end.

  Definition check_frames : outcome (failure A) unit :=
    check_frames_from (points P) [(entry P, start P)].
End Frames.
