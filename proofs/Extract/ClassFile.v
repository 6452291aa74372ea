(** The class file (JVMS 4.1, 4.5 to 4.7.3), in two steps. [parse_class_file] passes over all
    attributes, and is enough for a header. Each Code attribute is then decoded on its own. The
    decoder checks the structure that it reads, and leaves the rest of format checking (JVMS 4.8)
    undone. *)

From Coq Require Import Bool.
From Classproof Require Export Extract.Instructions.

(** * Attributes *)

Record attribute := { attribute_name : index; attribute_info : span }.

Definition read_attributes : reader (list attribute) :=
  read_table (let* n := u2 in let* size := u4 in let* info := span_of size in
           yield {| attribute_name := n; attribute_info := info |}).

Definition attributes_named (p : pool) (wanted : name) (attributes : list attribute) : list span :=
  let is_wanted a :=
    match name_at p (attribute_name a) with Decoded n => (n =? wanted)%string | _ => false end in
  map attribute_info (filter is_wanted attributes).

(** * Members *)

Definition private_bit := 1%N.
Definition protected_bit := 2%N.
Definition static_bit := 3%N.
Definition native_bit := 8%N.
Definition interface_bit := 9%N.
Definition abstract_bit := 10%N.

Record member_info (D : Type) := {
  member_of_info : member D;
  needs_code : bool;
  member_attributes : list attribute;
}.
Arguments member_of_info {D}.
Arguments needs_code {D}.
Arguments member_attributes {D}.

Definition read_member {D} (parse : bytes -> decoded D) (effective : name -> N -> N) (p : pool)
  : reader (member_info D) :=
  let* flags := u2 in
  let* n := let* i := u2 in lift (name_at p i) in
  let* d := let* i := u2 in lift (descriptor_at parse p i) in
  let* attributes := read_attributes in
  let has := N.testbit (effective n flags) in
  yield {|
    member_of_info := {|
      member_name := n; member_descriptor := d;
      is_static := has static_bit; is_private := has private_bit;
      is_protected := has protected_bit; is_native := has native_bit |};
    needs_code := negb (has abstract_bit || has native_bit);
    member_attributes := attributes |}.

Definition read_field := read_member field_descriptor (fun _ flags => flags).

(** A class initializer is static and has code, whatever its flags say. *)
Definition read_method :=
  read_member method_descriptor
    (fun n flags => if (n =? class_initializer)%string then N.setbit 0 static_bit else flags).

(** * The ClassFile structure *)

Record class_file := {
  major_version : N;
  constant_pool : pool;
  this_class : name;
  class_file_header : header;
  method_infos : list (member_info descriptor);
}.

Definition read_class_name (p : pool) : reader name := let* i := u2 in lift (class_name_at p i).

Definition read_superclass (p : pool) : reader (option name) :=
  let* i := u2 in
  if (i =? 0)%N then yield None else let* c := lift (class_name_at p i) in yield (Some c).

Definition read_class_file : reader class_file :=
  let* magic := u4 in
  let* _ := ensure (magic =? 0xCAFEBABE)%N "not a class file" in
  let* _minor := u2 in
  let* major := u2 in
  let* p := read_pool in
  let* flags := u2 in
  let* this := read_class_name p in
  let* super := read_superclass p in
  let* interfaces := read_table (read_class_name p) in
  let* field_infos := read_table (read_field p) in
  let* infos := read_table (read_method p) in
  let* _ := read_attributes in
  yield {|
    major_version := major; constant_pool := p; this_class := this; method_infos := infos;
    class_file_header := {|
      acc_interface := N.testbit flags interface_bit;
      super_class := super; interfaces := interfaces;
      fields := map member_of_info field_infos; methods := map member_of_info infos |} |}.

Definition parse_class_file : bytes -> decoded class_file :=
  read_all read_class_file "bytes after the end of the class".

(** Decodes the name and header of a class, without reading or requiring any Code attribute. *)
Definition decode_header (input : bytes) : decoded (name * header) :=
  let! o := parse_class_file input in Decoded (this_class o, class_file_header o).

(** * Code *)

Record code_attribute := { code_body : method_body; code_attributes : list attribute }.

Definition catch_type_at (cs : constants) (i : index) : decoded name :=
  if (i =? 0)%N then Decoded throwable else let! t := class_at cs i in not_an_array t.

Definition read_handler (cs : constants) : reader handler :=
  let* from := u2 in
  let* until := u2 in
  let* to := u2 in
  let* i := u2 in
  let* c := lift (catch_type_at cs i) in
  yield {| start_pc := from; end_pc := until; handler_pc := to; catch_type := c |}.

Definition read_code (cs : constants) (m : member descriptor) : reader code_attribute :=
  let* stack_size := u2 in
  let* locals_size := u2 in
  let* size := u4 in
  let* _ := ensure ((0 <? size) && (size <? 65536))%N "code is empty or too long" in
  let* text := span_of size in
  let* exception_table := read_table (read_handler cs) in
  let* attributes := read_attributes in
  let* instructions := lift (decode_instructions cs (contents text)) in
  yield {|
    code_body := {|
      declaration := m; max_stack := N.to_nat stack_size; max_locals := N.to_nat locals_size;
      code := instructions; handlers := exception_table |};
    code_attributes := attributes |}.

(** Decodes a method's Code attribute, if it should have one. [cs] is the decoded constant pool,
    which all methods share. *)
Definition decode_method (o : class_file) (cs : constants) (m : member_info descriptor)
  : decoded (option code_attribute) :=
  match needs_code m, attributes_named (constant_pool o) "Code"%string (member_attributes m) with
  | false, [] => Decoded None
  | false, _ => malformed "abstract or native method with code"
  | true, [] => malformed "method without code"
  | true, [info] =>
    let! c :=
      read_all (read_code cs (member_of_info m)) "bytes after the end of Code" (contents info) in
    Decoded (Some c)
  | true, _ => malformed "method with two Code attributes"
  end.

Definition has_stack_maps (o : class_file) : bool := (50 <=? major_version o)%N.
Definition may_have_subroutines (o : class_file) : bool := (major_version o <=? 50)%N.

(** Gives the bytes of the StackMapTable attribute, or none if it is absent or the class is older
    than version 50. *)
Definition stack_map_table (o : class_file) (c : code_attribute) : bytes :=
  match attributes_named (constant_pool o) "StackMapTable"%string (code_attributes c) with
  | info :: _ => if has_stack_maps o then contents info else []
  | [] => []
  end.

(** * The class *)

Definition bodies_of : list (option code_attribute) -> list method_body :=
  flat_map (fun c => match c with Some c => [code_body c] | None => [] end).

Definition decode_class (input : bytes) : decoded class :=
  let! o := parse_class_file input in
  let! codes :=
    decode_each (decode_method o (decode_constants (constant_pool o))) (method_infos o) in
  Decoded {| class_name := this_class o; class_header := class_file_header o;
             method_bodies := bodies_of codes |}.
