(** Lightweight verification (Rose, 5 and 6): one pass, helped by a small certificate.

    An edge that leads forwards is joined into a state that is pending until the pass gets there. An
    edge that leads backwards must fit the state that the pass saved at its target, which it does at
    the certificate's labels. So a frame is needed only where a state depends on what comes later.
    Rose orders states the other way up: her meet is this join. *)

From Coq Require Import List NArith.
From Classproof Require Export Dataflow.Problem.
From Classproof Require Import Dataflow.Propagation.
Import ListNotations.

Record certificate (A : Type) := { labels : table unit; frames : table A }.
Arguments labels {A}.
Arguments frames {A}.

Section Lightweight.
  Context {A : Type} (L : semilattice A) (P : problem L).

  Definition forward (p : point) : list (edge A) -> list (edge A) :=
    filter (fun e => N.ltb p (fst e)).

  Definition backward (p : point) : list (edge A) -> list (edge A) :=
    filter (fun e => N.leb (fst e) p).

  Definition pending_at_start : table A := set empty (entry P) (start P).

  (** Gives the pending states after [p]: its own is removed, and those of its forward edges are
      joined in. Falling through is a forward edge like any other. *)
  Definition add_pending (p : point) (edges : list (edge A)) (pending : table A) :=
    propagate L (forward p edges) (unset pending p) [].

  (** * The checker *)

  Section Checker.
    Variable c : certificate A.

    (** Gives the checker's state at [p], or [None] if [p] is not reached (Rose, figure 5.5). *)
    Definition state_at (p : point) (pending : table A) : outcome (failure A) (option A) :=
      match get (frames c) p, get pending p with
      | Some frame, Some s =>
          if leb L s frame then Accepted (Some frame) else Refused (Incompatible p s)
      | None, state | state, None => Accepted state
      end.

    Definition save (p : point) (s : A) (saved : table A) : table A :=
      if get (labels c) p then set saved p s else saved.

    Fixpoint check_certificate_from (rest : list point) (pending saved : table A)
        : outcome (failure A) unit :=
      match rest with
      | [] => Accepted tt
      | p :: rest =>
          match state_at p pending with
          | Refused why => Refused why
          | Accepted None => check_certificate_from rest pending saved
          | Accepted (Some s) =>
              match step P p s with
              | None => Refused (Inapplicable p s)
              | Some edges =>
                  let saved := save p s saved in
                  match List.find (fun e => negb (is_subsumed L saved e)) (backward p edges) with
                  | Some (q, t) => Refused (Incompatible q t)
                  | None =>
                      match add_pending p edges pending with
                      | Refused why => Refused why
                      | Accepted (pending, _) => check_certificate_from rest pending saved
                      end
                  end
              end
          end
      end.

    Definition check_certificate : outcome (failure A) unit :=
      check_certificate_from (points P) pending_at_start empty.
  End Checker.

  (** * The certifier (Rose, definition 6.1.4) *)

  Section Certifier.
    Variable types : assignment A.

    Definition edges_from (p : point) : list (edge A) :=
      match types p with
      | Some s => match step P p s with Some edges => edges | None => [] end
      | None => []
      end.

    Definition add_labels (marked : table unit) (p : point) : table unit :=
      fold_left (fun marked e => set marked (fst e) tt) (backward p (edges_from p)) marked.

    (** Runs as the checker does, and adds a frame wherever the pending state does not subsume the
        typing's. *)
    Fixpoint add_frames (rest : list point) (pending needed : table A) : table A :=
      match rest with
      | [] => needed
      | p :: rest =>
          match types p with
          | None => add_frames rest pending needed
          | Some s =>
              let needed := if is_subsumed L pending (p, s) then needed else set needed p s in
              match add_pending p (edges_from p) pending with
              | Accepted (pending, _) => add_frames rest pending needed
              | Refused _ => needed (* This happens only if [types] is no typing. *)
              end
          end
      end.

    Definition certify : certificate A :=
      {| labels := fold_left add_labels (points P) empty;
         frames := add_frames (points P) pending_at_start empty |}.
  End Certifier.
End Lightweight.
