(** The code of a method (JVMS 6.5), with the static constraints on operands (JVMS 4.9.1) that the
    forms of [instruction] cannot express. Whether a jump or a local is in range is left to the
    typing rules. *)

From Coq Require Import Bool ZArith.
From Classproof Require Export Extract.ConstantPool.
From Classproof Require Import Jvm.Rules.

Definition class_initializer : name := "<clinit>"%string.

(** * Locals and constants *)

Definition local (operand : reader N) (form : nat -> instruction) : reader instruction :=
  let* i := operand in yield (form (N.to_nat i)).

Definition increment (operand : reader N) : reader instruction :=
  let* i := operand in let* _ := operand in yield (Increment (N.to_nat i)).

(** Gives the index of the local that an opcode such as [iload_2] implies, where [zero] is
    [iload_0]. *)
Definition local_of (zero opcode : byte) : nat := N.to_nat (Byte.to_N opcode - Byte.to_N zero).

Definition loaded_type (c : constant) : decoded type :=
  match c with
  | Loadable t => Decoded t
  | ClassConstant _ => Decoded (ClassType "java/lang/Class"%string)
  | _ => malformed "expected a loadable constant"
  end.

Definition load_constant (cs : constants) (slots : nat) (operand : reader N) : reader instruction :=
  let* i := operand in
  let* t := lift (let! c := constant_at cs i in loaded_type c) in
  let* _ := ensure (Nat.eqb (kind_size (kind_of t)) slots) "constant of the wrong width" in
  yield (Constant t).

(** * Fields and calls *)

Definition field (cs : constants) (form : member_ref type -> instruction) : reader instruction :=
  let* c := read_constant cs in
  match c with Fieldref f => yield (form f) | _ => fail "expected a Fieldref" end.

Definition unless_initializer (called : name) (i : instruction) : reader instruction :=
  if (called =? constructor)%string || (called =? class_initializer)%string
  then fail "call of <init> or <clinit>" else yield i.

Definition any_method (cs : constants) : reader (member_ref descriptor) :=
  let* c := read_constant cs in
  match c with
  | Methodref m | InterfaceMethodref m => yield m
  | _ => fail "expected a Methodref or an InterfaceMethodref"
  end.

Definition invoke_virtual (cs : constants) : reader instruction :=
  let* c := read_constant cs in
  match c with
  | Methodref m => unless_initializer (ref_name m) (InvokeVirtual m)
  | _ => fail "expected a Methodref"
  end.

Definition invoke_static (cs : constants) : reader instruction :=
  let* m := any_method cs in unless_initializer (ref_name m) (InvokeStatic m).

(** HotSpot lets dead code call the <init> of an array, which gets a form that no rule accepts. *)
Definition invoke_special (cs : constants) : reader instruction :=
  let* m := any_method cs in
  if (ref_name m =? constructor)%string then
    match owner m, result (ref_descriptor m) with
    | ClassType c, None => yield (InvokeConstructor c (parameters (ref_descriptor m)))
    | _, None => yield (InvokeSpecial m)
    | _, Some _ => fail "<init> has a result"
    end
  else unless_initializer (ref_name m) (InvokeSpecial m).

Definition slots_with_receiver (d : descriptor) : N :=
  fold_left (fun n t => n + N.of_nat (kind_size (kind_of t)))%N (parameters d) 1%N.

Definition invoke_interface (cs : constants) : reader instruction :=
  let* c := read_constant cs in
  let* count := u1 in
  let* zero := u1 in
  match c with
  | InterfaceMethodref m =>
    let* _ := ensure (count =? slots_with_receiver (ref_descriptor m))%N "wrong argument count" in
    let* _ := ensure (zero =? 0)%N "reserved operand is not zero" in
    unless_initializer (ref_name m) (InvokeInterface m)
  | _ => fail "expected an InterfaceMethodref"
  end.

Definition invoke_dynamic (cs : constants) : reader instruction :=
  let* c := read_constant cs in
  let* zero := u2 in
  let* _ := ensure (zero =? 0)%N "reserved operand is not zero" in
  match c with
  | CallSite called d => unless_initializer called (InvokeDynamic d)
  | _ => fail "expected an InvokeDynamic constant"
  end.

(** * Allocation *)

Definition new_object (cs : constants) : reader instruction :=
  let* t := read_class cs in let* c := lift (not_an_array t) in yield (New c).

Definition new_primitive_array : reader instruction :=
  let of (p : primitive) := yield (NewArray (Prim p) 1) in
  let* code := u1 in
  match code with
  | 4 => of Boolean
  | 5 => of Char
  | 6 => of (Number Float)
  | 7 => of (Number Double)
  | 8 => of Byte
  | 9 => of Short
  | 10 => of (Number Int)
  | 11 => of (Number Long)
  | _ => fail "unknown array type"
  end%N.

Definition new_reference_array (cs : constants) : reader instruction :=
  let* t := read_class cs in
  let* _ := ensure (N.of_nat (dimensions t) <? 255)%N "more than 255 dimensions" in
  yield (NewArray t 1).

Definition new_multi_array (cs : constants) : reader instruction :=
  let* t := read_class cs in
  let* lengths := u1 in
  match t with
  | Array element => yield (NewArray element (N.to_nat lengths))
  | _ => fail "expected an array, not a class"
  end.

(** * Jumps. From here on, a reader gives the length of the instruction too. *)

Definition sized (size : positive) (i : instruction) : reader (instruction * positive) :=
  yield (i, size).

Definition with_operand (size : positive) (r : reader instruction) := let* i := r in sized size i.

Definition jump (pc : offset) (distance : reader Z) : reader offset :=
  let* d := distance in
  let to := (Z.of_N pc + d)%Z in
  let* _ := ensure (0 <=? to)%Z "jump before the start of the code" in
  yield (Z.to_N to).

Definition branch (pc : offset) (t : if_operands) := let* to := jump pc s2 in sized 3 (If t to).

(** The operands of a switch start at a multiple of four. *)
Definition padding (pc : offset) : N := (3 - pc mod 4)%N.

Definition table_switch (pc : offset) : reader (instruction * positive) :=
  let* _ := skip (padding pc) in
  let* default := jump pc s4 in
  let* low := s4 in
  let* high := s4 in
  let* _ := ensure (low <=? high)%Z "tableswitch ends before it starts" in
  let count := Z.to_N (high - low + 1) in
  let* cases := read_many count (jump pc s4) in
  sized (N.succ_pos (padding pc + 12 + 4 * count)) (Switch default cases).

(** Reads a lookupswitch. A negative count reads as one that no code is long enough for. *)
Definition lookup_switch (pc : offset) : reader (instruction * positive) :=
  let* _ := skip (padding pc) in
  let* default := jump pc s4 in
  let* count := u4 in
  let* cases := read_many count (let* _ := skip 4 in jump pc s4) in
  sized (N.succ_pos (padding pc + 8 + 8 * count)) (Switch default cases).

Definition subroutine {A} (pc : offset) : reader A := lift (DecodeError (Subroutine pc)).

(** * Opcodes *)

Definition wide (pc : offset) : reader (instruction * positive) :=
  let* opcode := next_byte in
  match opcode with
  | x15 => with_operand 4 (local u2 (Load (Numeric Int)))
  | x16 => with_operand 4 (local u2 (Load (Numeric Long)))
  | x17 => with_operand 4 (local u2 (Load (Numeric Float)))
  | x18 => with_operand 4 (local u2 (Load (Numeric Double)))
  | x19 => with_operand 4 (local u2 (Load Reference))
  | x36 => with_operand 4 (local u2 (Store (Numeric Int)))
  | x37 => with_operand 4 (local u2 (Store (Numeric Long)))
  | x38 => with_operand 4 (local u2 (Store (Numeric Float)))
  | x39 => with_operand 4 (local u2 (Store (Numeric Double)))
  | x3a => with_operand 4 (local u2 (Store Reference))
  | x84 => with_operand 6 (increment u2)
  | xa9 => subroutine pc
  | _ => fail "wide before an opcode that has no wide form"
  end.

Definition read_instruction (cs : constants) (pc : offset) : reader (instruction * positive) :=
  let* opcode := next_byte in
  match opcode with
  | x00 => sized 1 Nop                                                     (* nop *)
  | x01 => sized 1 PushNull                                                (* aconst_null *)
  | x02 | x03 | x04 | x05 | x06 | x07 | x08 => sized 1 (Push Int)          (* iconst_<i> *)
  | x09 | x0a => sized 1 (Push Long)                                       (* lconst_<l> *)
  | x0b | x0c | x0d => sized 1 (Push Float)                                (* fconst_<f> *)
  | x0e | x0f => sized 1 (Push Double)                                     (* dconst_<d> *)
  | x10 => let* _ := u1 in sized 2 (Push Int)                              (* bipush *)
  | x11 => let* _ := u2 in sized 3 (Push Int)                              (* sipush *)
  | x12 => with_operand 2 (load_constant cs 1 u1)                          (* ldc *)
  | x13 => with_operand 3 (load_constant cs 1 u2)                          (* ldc_w *)
  | x14 => with_operand 3 (load_constant cs 2 u2)                          (* ldc2_w *)

  | x15 => with_operand 2 (local u1 (Load (Numeric Int)))                  (* iload *)
  | x16 => with_operand 2 (local u1 (Load (Numeric Long)))                 (* lload *)
  | x17 => with_operand 2 (local u1 (Load (Numeric Float)))                (* fload *)
  | x18 => with_operand 2 (local u1 (Load (Numeric Double)))               (* dload *)
  | x19 => with_operand 2 (local u1 (Load Reference))                      (* aload *)
  | x1a | x1b | x1c | x1d => sized 1 (Load (Numeric Int) (local_of x1a opcode)) (* iload_<n> *)
  | x1e | x1f | x20 | x21 => sized 1 (Load (Numeric Long) (local_of x1e opcode)) (* lload_<n> *)
  | x22 | x23 | x24 | x25 => sized 1 (Load (Numeric Float) (local_of x22 opcode)) (* fload_<n> *)
  | x26 | x27 | x28 | x29 => sized 1 (Load (Numeric Double) (local_of x26 opcode)) (* dload_<n> *)
  | x2a | x2b | x2c | x2d => sized 1 (Load Reference (local_of x2a opcode))    (* aload_<n> *)
  | x2e => sized 1 (ArrayLoad (Primitives (Number Int)))                   (* iaload *)
  | x2f => sized 1 (ArrayLoad (Primitives (Number Long)))                  (* laload *)
  | x30 => sized 1 (ArrayLoad (Primitives (Number Float)))                 (* faload *)
  | x31 => sized 1 (ArrayLoad (Primitives (Number Double)))                (* daload *)
  | x32 => sized 1 (ArrayLoad References)                                  (* aaload *)
  | x33 => sized 1 (ArrayLoad (Primitives Byte))                           (* baload *)
  | x34 => sized 1 (ArrayLoad (Primitives Char))                           (* caload *)
  | x35 => sized 1 (ArrayLoad (Primitives Short))                          (* saload *)

  | x36 => with_operand 2 (local u1 (Store (Numeric Int)))                 (* istore *)
  | x37 => with_operand 2 (local u1 (Store (Numeric Long)))                (* lstore *)
  | x38 => with_operand 2 (local u1 (Store (Numeric Float)))               (* fstore *)
  | x39 => with_operand 2 (local u1 (Store (Numeric Double)))              (* dstore *)
  | x3a => with_operand 2 (local u1 (Store Reference))                     (* astore *)
  | x3b | x3c | x3d | x3e => sized 1 (Store (Numeric Int) (local_of x3b opcode)) (* istore_<n> *)
  | x3f | x40 | x41 | x42 => sized 1 (Store (Numeric Long) (local_of x3f opcode)) (* lstore_<n> *)
  | x43 | x44 | x45 | x46 => sized 1 (Store (Numeric Float) (local_of x43 opcode)) (* fstore_<n> *)
  | x47 | x48 | x49 | x4a => sized 1 (Store (Numeric Double) (local_of x47 opcode)) (* dstore_<n> *)
  | x4b | x4c | x4d | x4e => sized 1 (Store Reference (local_of x4b opcode))   (* astore_<n> *)
  | x4f => sized 1 (ArrayStore (Primitives (Number Int)))                  (* iastore *)
  | x50 => sized 1 (ArrayStore (Primitives (Number Long)))                 (* lastore *)
  | x51 => sized 1 (ArrayStore (Primitives (Number Float)))                (* fastore *)
  | x52 => sized 1 (ArrayStore (Primitives (Number Double)))               (* dastore *)
  | x53 => sized 1 (ArrayStore References)                                 (* aastore *)
  | x54 => sized 1 (ArrayStore (Primitives Byte))                          (* bastore *)
  | x55 => sized 1 (ArrayStore (Primitives Char))                          (* castore *)
  | x56 => sized 1 (ArrayStore (Primitives Short))                         (* sastore *)

  | x57 => sized 1 (Pop 1)                                                 (* pop *)
  | x58 => sized 1 (Pop 2)                                                 (* pop2 *)
  | x59 => sized 1 (Dup 1 0)                                               (* dup *)
  | x5a => sized 1 (Dup 1 1)                                               (* dup_x1 *)
  | x5b => sized 1 (Dup 1 2)                                               (* dup_x2 *)
  | x5c => sized 1 (Dup 2 0)                                               (* dup2 *)
  | x5d => sized 1 (Dup 2 1)                                               (* dup2_x1 *)
  | x5e => sized 1 (Dup 2 2)                                               (* dup2_x2 *)
  | x5f => sized 1 Swap                                                    (* swap *)

  | x60 | x64 | x68 | x6c | x70 => sized 1 (Binary Int Int Int)            (* iadd ... irem *)
  | x61 | x65 | x69 | x6d | x71 => sized 1 (Binary Long Long Long)         (* ladd ... lrem *)
  | x62 | x66 | x6a | x6e | x72 => sized 1 (Binary Float Float Float)      (* fadd ... frem *)
  | x63 | x67 | x6b | x6f | x73 => sized 1 (Binary Double Double Double)   (* dadd ... drem *)
  | x74 => sized 1 (Unary Int Int)                                         (* ineg *)
  | x75 => sized 1 (Unary Long Long)                                       (* lneg *)
  | x76 => sized 1 (Unary Float Float)                                     (* fneg *)
  | x77 => sized 1 (Unary Double Double)                                   (* dneg *)
  | x78 | x7a | x7c => sized 1 (Binary Int Int Int)                        (* ishl, ishr, iushr *)
  | x79 | x7b | x7d => sized 1 (Binary Long Int Long)                      (* lshl, lshr, lushr *)
  | x7e | x80 | x82 => sized 1 (Binary Int Int Int)                        (* iand, ior, ixor *)
  | x7f | x81 | x83 => sized 1 (Binary Long Long Long)                     (* land, lor, lxor *)
  | x84 => with_operand 3 (increment u1)                                   (* iinc *)

  | x85 => sized 1 (Unary Int Long)                                        (* i2l *)
  | x86 => sized 1 (Unary Int Float)                                       (* i2f *)
  | x87 => sized 1 (Unary Int Double)                                      (* i2d *)
  | x88 => sized 1 (Unary Long Int)                                        (* l2i *)
  | x89 => sized 1 (Unary Long Float)                                      (* l2f *)
  | x8a => sized 1 (Unary Long Double)                                     (* l2d *)
  | x8b => sized 1 (Unary Float Int)                                       (* f2i *)
  | x8c => sized 1 (Unary Float Long)                                      (* f2l *)
  | x8d => sized 1 (Unary Float Double)                                    (* f2d *)
  | x8e => sized 1 (Unary Double Int)                                      (* d2i *)
  | x8f => sized 1 (Unary Double Long)                                     (* d2l *)
  | x90 => sized 1 (Unary Double Float)                                    (* d2f *)
  | x91 | x92 | x93 => sized 1 (Unary Int Int)                             (* i2b, i2c, i2s *)
  | x94 => sized 1 (Binary Long Long Int)                                  (* lcmp *)
  | x95 | x96 => sized 1 (Binary Float Float Int)                          (* fcmp<op> *)
  | x97 | x98 => sized 1 (Binary Double Double Int)                        (* dcmp<op> *)

  | x99 | x9a | x9b | x9c | x9d | x9e => branch pc OneInt                  (* if<cond> *)
  | x9f | xa0 | xa1 | xa2 | xa3 | xa4 => branch pc TwoInts                 (* if_icmp<cond> *)
  | xa5 | xa6 => branch pc TwoReferences                                   (* if_acmp<cond> *)
  | xc6 | xc7 => branch pc OneReference                                    (* ifnull, ifnonnull *)
  | xa7 => let* to := jump pc s2 in sized 3 (Goto to)                      (* goto *)
  | xc8 => let* to := jump pc s4 in sized 5 (Goto to)                      (* goto_w *)
  | xa8 | xa9 | xc9 => subroutine pc                                       (* jsr, ret, jsr_w *)
  | xaa => table_switch pc                                                 (* tableswitch *)
  | xab => lookup_switch pc                                                (* lookupswitch *)
  | xac => sized 1 (Return (Some (Numeric Int)))                           (* ireturn *)
  | xad => sized 1 (Return (Some (Numeric Long)))                          (* lreturn *)
  | xae => sized 1 (Return (Some (Numeric Float)))                         (* freturn *)
  | xaf => sized 1 (Return (Some (Numeric Double)))                        (* dreturn *)
  | xb0 => sized 1 (Return (Some Reference))                               (* areturn *)
  | xb1 => sized 1 (Return None)                                           (* return *)

  | xb2 => with_operand 3 (field cs GetStatic)                             (* getstatic *)
  | xb3 => with_operand 3 (field cs PutStatic)                             (* putstatic *)
  | xb4 => with_operand 3 (field cs GetField)                              (* getfield *)
  | xb5 => with_operand 3 (field cs PutField)                              (* putfield *)
  | xb6 => with_operand 3 (invoke_virtual cs)                              (* invokevirtual *)
  | xb7 => with_operand 3 (invoke_special cs)                              (* invokespecial *)
  | xb8 => with_operand 3 (invoke_static cs)                               (* invokestatic *)
  | xb9 => with_operand 5 (invoke_interface cs)                            (* invokeinterface *)
  | xba => with_operand 5 (invoke_dynamic cs)                              (* invokedynamic *)

  | xbb => with_operand 3 (new_object cs)                                  (* new *)
  | xbc => with_operand 2 new_primitive_array                              (* newarray *)
  | xbd => with_operand 3 (new_reference_array cs)                         (* anewarray *)
  | xc5 => with_operand 4 (new_multi_array cs)                            (* multianewarray *)
  | xbe => sized 1 ArrayLength                                             (* arraylength *)
  | xbf => sized 1 Throw                                                   (* athrow *)
  | xc0 => let* t := read_class cs in sized 3 (CheckCast t)                (* checkcast *)
  | xc1 => let* t := read_class cs in sized 3 (InstanceOf t)               (* instanceof *)
  | xc2 | xc3 => sized 1 Monitor                                           (* monitorenter, -exit *)
  | xc4 => wide pc                                                      (* wide *)
  | _ => fail "unknown opcode"
  end.

(** Decodes instructions until the input ends. Each takes a byte at least, so the input is enough
    [fuel]. *)
Fixpoint instructions_from (cs : constants) (fuel : bytes) (pc : offset)
    (reversed : list (instruction * positive)) (input : bytes) :=
  match input, fuel with
  | [], _ => Decoded (rev' reversed)
  | _, [] => truncated
  | _, _ :: fuel =>
    let! (i, rest) := read_instruction cs pc input in
    instructions_from cs fuel (pc + Npos (snd i))%N (i :: reversed) rest
  end.

Definition decode_instructions (cs : constants) (input : bytes)
  : decoded (list (instruction * positive)) := instructions_from cs input 0%N [] input.
