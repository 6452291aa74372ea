(** Field and method descriptors (JVMS 4.3), and the names in class constants (JVMS 4.4.1). A class
    name is whatever precedes the semicolon: types do not depend on how it is spelled. *)

From Classproof Require Export Extract.Reader.

Local Open Scope byte_scope.

Definition bad_descriptor {A} : decoded A := malformed "bad descriptor".

Fixpoint name_until_semicolon (reversed input : bytes) : decoded (type * bytes) :=
  match input, reversed with
  | [], _ | ";" :: _, [] => bad_descriptor
  | ";" :: rest, _ => Decoded (ClassType (string_of_list_byte (rev' reversed)), rest)
  | b :: rest, _ => name_until_semicolon (b :: reversed) rest
  end.

Fixpoint field_type (input : bytes) : decoded (type * bytes) :=
  match input with
  | "B" :: rest => Decoded (Prim Byte, rest)
  | "C" :: rest => Decoded (Prim Char, rest)
  | "D" :: rest => Decoded (Prim (Number Double), rest)
  | "F" :: rest => Decoded (Prim (Number Float), rest)
  | "I" :: rest => Decoded (Prim (Number Int), rest)
  | "J" :: rest => Decoded (Prim (Number Long), rest)
  | "S" :: rest => Decoded (Prim Short, rest)
  | "Z" :: rest => Decoded (Prim Boolean, rest)
  | "L" :: rest => name_until_semicolon [] rest
  | "[" :: rest => let! (t, rest) := field_type rest in Decoded (Array t, rest)
  | _ => bad_descriptor
  end.

Definition field_descriptor : bytes -> decoded type := read_all field_type "bad descriptor".

Definition return_descriptor (input : bytes) : decoded (option type) :=
  match input with
  | ["V"] => Decoded None
  | _ => let! t := field_descriptor input in Decoded (Some t)
  end.

(** Parses a method descriptor after its opening parenthesis. Each parameter takes a byte at least,
    so the input is enough [fuel]. *)
Fixpoint after_parenthesis (fuel : bytes) (reversed : list type) (input : bytes)
  : decoded descriptor :=
  match fuel, input with
  | [], _ => bad_descriptor
  | _, ")" :: rest =>
    let! r := return_descriptor rest in Decoded {| parameters := rev' reversed; result := r |}
  | _ :: fuel, _ =>
    let! (t, rest) := field_type input in after_parenthesis fuel (t :: reversed) rest
  end.

Definition method_descriptor (input : bytes) : decoded descriptor :=
  match input with "(" :: rest => after_parenthesis rest [] rest | _ => bad_descriptor end.

Definition class_or_array (input : bytes) : decoded type :=
  match input with
  | [] => malformed "empty class name"
  | "[" :: _ => field_descriptor input
  | _ => Decoded (ClassType (string_of_list_byte input))
  end.
