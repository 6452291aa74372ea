(** Classes and their code, as the decoder gives them: constants are looked up, and the opcodes
    are grouped into forms. A form keeps what bears on types, and not which sum it does. *)

From Coq Require Export String NArith List.
Export ListNotations.

(** In modified UTF-8, as the class file has it. *)
Definition name := string.
Definition offset := N.

Definition object : name := "java/lang/Object"%string.
Definition throwable : name := "java/lang/Throwable"%string.
Definition constructor : name := "<init>"%string.

(** * Descriptors (JVMS 4.3) *)

Inductive number := Int | Long | Float | Double.
Inductive primitive := Number (n : number) | Boolean | Byte | Char | Short.
Inductive type := Prim (p : primitive) | Named (c : name) | Array (element : type).

Record descriptor := { parameters : list type; result : option type }.

(** A field if [D] is [type], and a method if it is [descriptor]. The owner can be an array. *)
Record reference (D : Type) := { owner : type; wanted_name : name; wanted_type : D }.
Arguments owner {D}.
Arguments wanted_name {D}.
Arguments wanted_type {D}.

(** * Instructions (JVMS 6.5): every opcode but [jsr] and [ret] *)

Inductive kind := Numeric (n : number) | Reference.

(** [Primitives Byte] stands for arrays of booleans too. *)
Inductive element := Primitives (p : primitive) | References.

Inductive test := OneInt | TwoInts | OneReference | TwoReferences.

Inductive instruction :=
| Nop
| PushNull                                      (* aconst_null *)
| Push (n : number)                             (* iconst_0 ... sipush *)
| Constant (t : type)                           (* ldc, ldc_w, ldc2_w *)
| Load (k : kind) (local : nat)
| Store (k : kind) (local : nat)
| Increment (local : nat)                       (* iinc *)
| ArrayLoad (e : element)
| ArrayStore (e : element)
| Pop (slots : nat)                             (* pop, pop2 *)
| Dup (slots under : nat)                       (* dup ... dup2_x2 *)
| Swap
| Unary (operand result : number)               (* negations and conversions *)
| Binary (left right result : number)           (* arithmetic, shifts and comparisons *)
| If (t : test) (target : offset)
| Goto (target : offset)
| Switch (default : offset) (cases : list offset)
| Return (k : option kind)
| GetStatic (f : reference type)
| PutStatic (f : reference type)
| GetField (f : reference type)
| PutField (f : reference type)
| InvokeVirtual (m : reference descriptor)
| InvokeInterface (m : reference descriptor)
| InvokeStatic (m : reference descriptor)
| InvokeSpecial (m : reference descriptor)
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
  member_type : D;
  is_static : bool;
  is_private : bool;
  is_protected : bool;
  is_native : bool;
}.
Arguments member_name {D}.
Arguments member_type {D}.
Arguments is_static {D}.
Arguments is_private {D}.
Arguments is_protected {D}.
Arguments is_native {D}.

(** All that the code of one class needs to know of another. *)
Record header := {
  declares_interface : bool;
  extends : option name;
  implements : list name;
  fields : list (member type);
  methods : list (member descriptor);
}.

(** It covers the offsets from [first] on, short of [limit]. A [finally] catches [throwable]. *)
Record handler := { first : offset; limit : offset; target : offset; catches : name }.

Record body := {
  declaration : member descriptor;
  max_stack : nat;
  max_locals : nat;
  (** Each instruction with its length in bytes. *)
  code : list (instruction * positive);
  handlers : list handler;
}.

Record class := { class_name : name; class_header : header; bodies : list body }.

(** The classes that there are. *)
Definition hierarchy := name -> option header.

Definition program := list class.

Definition find_class (P : program) (c : name) : option class :=
  find (fun k => (class_name k =? c)%string) P.

Definition hierarchy_of (P : program) : hierarchy :=
  fun c => option_map class_header (find_class P c).
