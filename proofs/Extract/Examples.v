(** The decoder and the reference verifier, run by Coq on a few bytes. *)

From Classproof Require Import Extract.Reference Extract.StackMaps.

Local Open Scope string_scope.
Local Open Scope list_scope.

Definition text : string -> bytes := list_byte_of_string.
Definition int := Prim (Number Int).

(** * Descriptors *)

Example a_method_descriptor :
  method_descriptor (text "(I[[JLa/B;)Z") =
  Decoded {| parameters := [int; Array (Array (Prim (Number Long))); ClassType "a/B"];
             result := Some (Prim Boolean) |}.
Proof. reflexivity. Qed.

Example bad_method_descriptors :
  Forall (fun d => method_descriptor (text d) = bad_descriptor)
    [""; "("; "()"; "(V)V"; "()[V"; "()II"; "(La)V"; "(L;)V"].
Proof. repeat constructor. Qed.

(** * Instructions *)

Definition a_long : constants := set empty 1%N (Decoded (Loadable (Prim (Number Long)))).
Definition instructions := decode_instructions a_long.

Example a_jump_back :
  instructions [x00; xc4; x84; x01; x00; xff; xff; xa7; xff; xfa] =
  Decoded [(Nop, 1); (Increment 256, 6); (Goto 1%N, 3)]%positive.
Proof. reflexivity. Qed.

Example a_padded_switch :
  instructions [x1b; xaa; x00; x00;  x00; x00; x00; x17;  xff; xff; xff; xff;  x00; x00; x00; x00;
                xff; xff; xff; xff;  x00; x00; x00; x17;  xb1] =
  Decoded [(Load (Numeric Int) 1, 1); (Switch 24%N [0; 24]%N, 23); (Return None, 1)]%positive.
Proof. reflexivity. Qed.

Example a_wide_constant :
  instructions [x14; x00; x01] = Decoded [(Constant (Prim (Number Long)), 3%positive)] /\
  instructions [x12; x01] = malformed "constant of the wrong width".
Proof. now split. Qed.

Example a_subroutine : instructions [x00; xa8; x00; x03] = DecodeError (Subroutine 1%N).
Proof. reflexivity. Qed.

(** * A class *)

Definition size_of (payload : bytes) : byte :=
  match Byte.of_nat (length payload) with Some size => size | None => xff end.

Definition utf8 (s : string) : bytes := [x01; x00; size_of (text s)] ++ text s.
Definition with_size (payload : bytes) : bytes := [x00; x00; x00; size_of payload] ++ payload.

(** These are the bytes of [class T { static int f(long n) { ... } }], of version 52, with two slots
    of stack and three locals. *)
Definition class_bytes (code frames : bytes) : bytes :=
  [xca; xfe; xba; xbe;  x00; x00; x00; x34;  x00; x09] ++
  utf8 "T" ++ [x07; x00; x01] ++ utf8 object ++ [x07; x00; x03] ++
  utf8 "f" ++ utf8 "(J)I" ++ utf8 "Code" ++ utf8 "StackMapTable" ++
  [x00; x20;  x00; x02;  x00; x04;  x00; x00;  x00; x00] ++
  [x00; x01;  x00; x08;  x00; x05;  x00; x06;  x00; x01;  x00; x07] ++
  with_size ([x00; x02;  x00; x03] ++ with_size code ++ [x00; x00;  x00; x01;  x00; x08] ++
             with_size frames) ++
  [x00; x00].

(** This code is lload_0, goto 4, l2i, ireturn. *)
Definition narrowing : bytes := [x1e; xa7; x00; x03; x88; xac].
Definition long_at_4 : bytes := [x00; x01; x44; x04].

Definition f : member descriptor := {|
  member_name := "f";
  member_descriptor := {| parameters := [Prim (Number Long)]; result := Some int |};
  is_static := true; is_private := false; is_protected := false; is_native := false |}.

Definition body_of_f : method_body := {|
  declaration := f; max_stack := 2; max_locals := 3; handlers := [];
  code := [(Load (Numeric Long) 0, 1); (Goto 4%N, 3); (Unary Long Int, 1);
           (Return (Some (Numeric Int)), 1)]%positive |}.

Example a_class :
  decode_class (class_bytes narrowing long_at_4) =
  Decoded {|
    class_name := "T"; method_bodies := [body_of_f];
    class_header := {| acc_interface := false; super_class := Some object; interfaces := [];
                       fields := []; methods := [f] |} |}.
Proof. reflexivity. Qed.

Example a_byte_too_few_or_too_many :
  decode_class (removelast (class_bytes narrowing long_at_4)) = truncated /\
  decode_class (class_bytes narrowing long_at_4 ++ [x00]) =
    malformed "bytes after the end of the class".
Proof. now split. Qed.

Definition no_classes : hierarchy := fun _ => None.

Example a_long_in_a_frame :
  decode_frames no_classes empty "T" body_of_f long_at_4 =
  Decoded (set empty 4%N (Frame [SecondSlot; Num Long] [Num Long; SecondSlot; Top] false)).
Proof. reflexivity. Qed.

(** * Verdicts *)

Example confirmed_by_its_frames :
  verify_class no_classes (class_bytes narrowing long_at_4) = Confirmed DeclaredFrames.
Proof. now vm_compute. Qed.

Example confirmed_in_spite_of_its_frames :
  verify_class no_classes (class_bytes narrowing [x00; x01; x44; x03]) = Confirmed Inference.
Proof. now vm_compute. Qed.

(** The code lload_0, ireturn is ill typed. *)
Example a_long_is_no_int :
  verify_class no_classes (class_bytes [x1e; xac] []) = Unconfirmed IllTyped (Some 0%N) (Some 1%N).
Proof. now vm_compute. Qed.

(** The code new T, monitorenter, iconst_0, ireturn is a known difference from HotSpot. With athrow
    for monitorenter, it is ill typed. *)
Example a_known_difference_is_narrow :
  let verdict_with (opcode : byte) :=
    verify_class no_classes (class_bytes [xbb; x00; x02; opcode; x03; xac] []) in
  verdict_with xc2 = Unconfirmed UninitializedOperand (Some 0%N) (Some 3%N) /\
  verdict_with xbf = Unconfirmed IllTyped (Some 0%N) (Some 3%N).
Proof. now vm_compute. Qed.
