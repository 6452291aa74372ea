(** The reference verifier: from the bytes of a class file to a verdict. Methods are decoded and
    verified one at a time. All of them are judged, so that one with an excuse cannot hide one
    without. The theorems are in ReferenceProofs.v. *)

From Coq Require Import Bool.
From Classproof Require Export Extract.ClassFile Extract.Causes Jvm.Verifier.
From Classproof Require Import Extract.StackMaps.

Inductive engine :=
| FramesThenInference (* declared frames from version 50, and inference where they fail *)
| OnlyFrames
| OnlyKildall
| OnlyConstraints
| OnlyLightweight.

(** Where the typings came from. *)
Inductive evidence := DeclaredFrames | Inference.

(** [method] is an index among all methods of the class file. *)
Inductive verdict :=
| Confirmed (how : evidence)
| Unconfirmed (why : cause) (method : option N) (pc : option offset).

Definition is_confirmed (v : verdict) : bool :=
  match v with Confirmed _ => true | Unconfirmed _ _ _ => false end.

Definition gravity (v : verdict) : N :=
  match v with
  | Confirmed DeclaredFrames => 0
  | Confirmed Inference => 1
  | Unconfirmed why _ _ => if is_excuse why then 2 else 3
  end.

Definition graver (earlier later : verdict) : verdict :=
  if (gravity earlier <? gravity later)%N then later else earlier.

(** The first of the gravest verdicts on [items], which are numbered from [n]. *)
Fixpoint gravest {A} (judge : N -> A -> verdict) (so_far : verdict) (n : N) (items : list A) :=
  match items with
  | [] => so_far
  | item :: rest => gravest judge (graver so_far (judge n item)) (N.succ n) rest
  end.

Section Class.
  Variables (e : engine) (H : hierarchy) (o : outline) (cs : constants).

  Definition flawed (method : N) (why : flaw) : verdict :=
    match why with
    | Malformed reason => Unconfirmed (Undecodable reason) (Some method) None
    | Subroutine pc =>
      Unconfirmed
        (if may_have_subroutines o then UsesSubroutine
         else Undecodable "jsr or ret after version 50")
        (Some method) (Some pc)
    end.

  Definition run (method : N) (m : method_body) (d : driver) : verdict :=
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
    | Flawed _ => false
    end.

  Definition judge_code (method : N) (c : code_attribute) : verdict :=
    let m := code_body c in
    match e with
    | FramesThenInference =>
      if passes_by_frames c then Confirmed DeclaredFrames else run method m ByInference
    | OnlyFrames =>
      match declared_frames c with
      | Decoded frames => run method m (ByFrames frames)
      | Flawed why => flawed method why
      end
    | OnlyKildall => run method m ByInference
    | OnlyConstraints => run method m ByConstraints
    | OnlyLightweight =>
      (* There is no certificate only if inference fails, and that can say why. *)
      match certificate_for H (this_class o) m with
      | Some certificate => run method m (ByCertificate certificate)
      | None => run method m ByInference
      end
    end.

  Definition judge_method (method : N) (info : member_info descriptor) : verdict :=
    match decode_method o cs info with
    | Decoded (Some c) => judge_code method c
    | Decoded None => Confirmed DeclaredFrames
    | Flawed why => flawed method why
    end.
End Class.

Definition judge_with (e : engine) (H : hierarchy) (input : bytes) : verdict :=
  match decode_outline input with
  | Decoded o =>
    let cs := resolve (pool_of o) in
    gravest (judge_method e H o cs) (Confirmed DeclaredFrames) 0%N (method_infos o)
  | Flawed (Malformed reason) => Unconfirmed (Undecodable reason) None None
  | Flawed (Subroutine pc) => Unconfirmed UsesSubroutine None (Some pc)
  end.

Definition judge : hierarchy -> bytes -> verdict := judge_with FramesThenInference.
