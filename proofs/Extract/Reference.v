(** The reference verifier: from the bytes of a class file to a verdict. Methods are decoded and
    verified one at a time. All of them are verified, so that a known difference from HotSpot in one
    cannot hide an error in another. The theorems are in ReferenceProofs.v. *)

From Coq Require Import Bool.
From Classproof Require Export Extract.ClassFile Extract.Causes Jvm.Verifier.
From Classproof Require Import Extract.StackMaps.

Inductive engine :=
| FramesThenInference (* declared frames from version 50, and inference where they fail *)
| OnlyFrames
| OnlyKildall
| OnlyConstraints
| OnlyLightweight.

(** A class's typings come from its declared frames, or some of them from inference. *)
Inductive typing_source := DeclaredFrames | Inference.

(** A verdict is on a whole class. Its [method] is an index among all methods of the class file. *)
Inductive verdict :=
| Confirmed (how : typing_source)
| Unconfirmed (why : cause) (method : option N) (pc : option offset).

Definition is_confirmed (v : verdict) : bool :=
  match v with Confirmed _ => true | Unconfirmed _ _ _ => false end.

Definition severity (v : verdict) : N :=
  match v with
  | Confirmed DeclaredFrames => 0
  | Confirmed Inference => 1
  | Unconfirmed why _ _ => if is_known_difference why then 2 else 3
  end.

Definition more_severe (earlier later : verdict) : verdict :=
  if (severity earlier <? severity later)%N then later else earlier.

(** Gives the first of the most severe verdicts on [items], which are numbered from [n]. *)
Fixpoint most_severe {A} (verify_item : N -> A -> verdict) (so_far : verdict) (n : N)
    (items : list A) :=
  match items with
  | [] => so_far
  | item :: rest =>
    most_severe verify_item (more_severe so_far (verify_item n item)) (N.succ n) rest
  end.

Section Class.
  Variables (e : engine) (H : hierarchy) (o : class_file) (cs : constants).

  Definition decode_error_verdict (method : N) (why : decode_error) : verdict :=
    match why with
    | Malformed reason => Unconfirmed (Undecodable reason) (Some method) None
    | Subroutine pc =>
      Unconfirmed
        (if may_have_subroutines o then UsesSubroutine
         else Undecodable "jsr or ret after version 50")
        (Some method) (Some pc)
    end.

  Definition run_driver (method : N) (m : method_body) (d : driver) : verdict :=
    match verify H (this_class o) m d with
    | Accepted _ => Confirmed (match d with ByFrames _ => DeclaredFrames | _ => Inference end)
    | Refused why =>
      Unconfirmed (cause_of H (this_class o) m why) (Some method) (Some (failed_at why))
    end.

  Definition declared_frames (c : code_attribute) : decoded (table frame) :=
    decode_frames H cs (this_class o) (code_body c) (stack_map_table o c).

  Definition passes_by_frames (c : code_attribute) : bool :=
    has_stack_maps o &&
    match declared_frames c with
    | Decoded frames =>
      if verify H (this_class o) (code_body c) (ByFrames frames) then true else false
    | DecodeError _ => false
    end.

  Definition verify_code (method : N) (c : code_attribute) : verdict :=
    let m := code_body c in
    match e with
    | FramesThenInference =>
      if passes_by_frames c then Confirmed DeclaredFrames else run_driver method m ByInference
    | OnlyFrames =>
      match declared_frames c with
      | Decoded frames => run_driver method m (ByFrames frames)
      | DecodeError why => decode_error_verdict method why
      end
    | OnlyKildall => run_driver method m ByInference
    | OnlyConstraints => run_driver method m ByConstraints
    | OnlyLightweight =>
      (* There is no certificate only if inference fails, and that can say why. *)
      match certificate_for H (this_class o) m with
      | Some certificate => run_driver method m (ByCertificate certificate)
      | None => run_driver method m ByInference
      end
    end.

  Definition verify_method (method : N) (info : member_info descriptor) : verdict :=
    match decode_method o cs info with
    | Decoded (Some c) => verify_code method c
    | Decoded None => Confirmed DeclaredFrames
    | DecodeError why => decode_error_verdict method why
    end.
End Class.

Definition verify_class_with (e : engine) (H : hierarchy) (input : bytes) : verdict :=
  match parse_class_file input with
  | Decoded o =>
    let cs := decode_constants (constant_pool o) in
    most_severe (verify_method e H o cs) (Confirmed DeclaredFrames) 0%N (method_infos o)
  | DecodeError (Malformed reason) => Unconfirmed (Undecodable reason) None None
  | DecodeError (Subroutine pc) => Unconfirmed UsesSubroutine None (Some pc)
  end.

Definition verify_class : hierarchy -> bytes -> verdict := verify_class_with FramesThenInference.
