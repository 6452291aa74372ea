(** Classes and their code, as the decoder gives them: constants are looked up, and the opcodes are
    grouped into forms. A form keeps what bears on types, and not which operation it computes. *)

From Coq Require Export String NArith List.
Export ListNotations.

(** A name is in modified UTF-8, as the class file has it. *)
Definition name := string.
Definition offset := N.

Definition object : name := "java/lang/Object"%string.
Definition throwable : name := "java/lang/Throwable"%string.
Definition constructor : name := "<init>"%string.

(** * Descriptors (JVMS 4.3) *)

Inductive numeric_type := Int | Long | Float | Double.
Inductive primitive := Number (n : numeric_type) | Boolean | Byte | Char | Short.
Inductive type := Prim (p : primitive) | ClassType (c : name) | Array (element : type).

Record descriptor := { parameters : list type; result : option type }.

(** A symbolic reference is to a field if [D] is [type], and to a method if [D] is [descriptor]. Its
    owner can be an array. *)
Record member_ref (D : Type) := { owner : type; ref_name : name; ref_descriptor : D }.
Arguments owner {D}.
Arguments ref_name {D}.
Arguments ref_descriptor {D}.

(** * Instructions (JVMS 6.5): every opcode but [jsr] and [ret] *)

Inductive kind := Numeric (n : numeric_type) | Reference.

(** An array instruction is for one kind of array. [Primitives Byte] stands for arrays of booleans
    too. *)
Inductive array_kind := Primitives (p : primitive) | References.

Inductive if_operands := OneInt | TwoInts | OneReference | TwoReferences.

Inductive instruction :=
| Nop
| PushNull                                      (* aconst_null *)
| Push (n : numeric_type)                             (* iconst_0 ... sipush *)
| Constant (t : type)                           (* ldc, ldc_w, ldc2_w *)
| Load (k : kind) (local : nat)
| Store (k : kind) (local : nat)
| Increment (local : nat)                       (* iinc *)
| ArrayLoad (e : array_kind)
| ArrayStore (e : array_kind)
| Pop (slots : nat)                             (* pop, pop2 *)
| Dup (slots under : nat)                       (* dup ... dup2_x2 *)
| Swap
| Unary (operand result : numeric_type)               (* negations and conversions *)
| Binary (left right result : numeric_type)           (* arithmetic, shifts and comparisons *)
| If (t : if_operands) (target : offset)
| Goto (target : offset)
| Switch (default : offset) (cases : list offset)
| Return (k : option kind)
| GetStatic (f : member_ref type)
| PutStatic (f : member_ref type)
| GetField (f : member_ref type)
| PutField (f : member_ref type)
| InvokeVirtual (m : member_ref descriptor)
| InvokeInterface (m : member_ref descriptor)
| InvokeStatic (m : member_ref descriptor)
| InvokeSpecial (m : member_ref descriptor)
| InvokeConstructor (c : name) (ps : list type) (* invokespecial of a class's <init> *)
| InvokeDynamic (d : descriptor)
| New (c : name)
| NewArray (element : type) (lengths : nat)     (* newarray, anewarray, multianewarray *)
| ArrayLength
| Throw
| CheckCast (t : type)
| InstanceOf (t : type)
| Monitor.                                      (* monitorenter, monitorexit *)

(** * Classes (JVMS 4.1, 4.5 to 4.7) *)

Record member (D : Type) := {
  member_name : name;
  member_descriptor : D;
  is_static : bool;
  is_private : bool;
  is_protected : bool;
  is_native : bool;
}.
Arguments member_name {D}.
Arguments member_descriptor {D}.
Arguments is_static {D}.
Arguments is_private {D}.
Arguments is_protected {D}.
Arguments is_native {D}.

(** A header is all that the code of one class needs to know of another. *)
Record header := {
  acc_interface : bool;
  super_class : option name;
  interfaces : list name;
  fields : list (member type);
  methods : list (member descriptor);
}.

(** A handler covers the offsets from [start_pc] on, short of [end_pc]. A [finally] catches
    [throwable]. *)
Record handler := { start_pc : offset; end_pc : offset; handler_pc : offset; catch_type : name }.

Record method_body := {
  declaration : member descriptor;
  max_stack : nat;
  max_locals : nat;
  (** Each instruction is paired with its length in bytes. *)
  code : list (instruction * positive);
  handlers : list handler;
}.

Record class := { class_name : name; class_header : header; method_bodies : list method_body }.

(** A hierarchy gives the header of each class by name, or [None] if the class is absent. *)
Definition hierarchy := name -> option header.

Definition program := list class.

Definition find_class (P : program) (c : name) : option class :=
  find (fun k => (class_name k =? c)%string) P.

Definition hierarchy_of (P : program) : hierarchy :=
  fun c => option_map class_header (find_class P c).
