(** The constant pool (JVMS 4.4). It is read into [cp_info] entries that still point to one another,
    which is enough for a header. For code, each entry is decoded once into a [constant]. An entry
    that does not decode is an error only where it is used. *)

From Classproof Require Export Extract.Descriptors Dataflow.Table.

Definition index := N.

(** * Entries *)

Inductive cp_info :=
| Utf8Info (text : span)
| NumberInfo (n : numeric_type)
| ClassInfo (text : index)
| ObjectInfo (c : name)             (* a string, a method handle or a method type *)
| FieldrefInfo (class name_and_type : index)
| MethodrefInfo (class name_and_type : index)
| InterfaceMethodrefInfo (class name_and_type : index)
| NameAndTypeInfo (name descriptor : index)
| DynamicInfo (name_and_type : index)
| InvokeDynamicInfo (name_and_type : index)
| Unusable.                         (* a module, a package, or what follows a long or a double *)

Definition read_entry : reader cp_info :=
  let passing (size : N) (e : cp_info) := let* _ := skip size in yield e in
  let pair (make : index -> index -> cp_info) := let* a := u2 in let* b := u2 in yield (make a b) in
  let* tag := u1 in
  match tag with
  | 1 => let* size := u2 in let* text := span_of size in yield (Utf8Info text)
  | 3 => passing 4 (NumberInfo Int)
  | 4 => passing 4 (NumberInfo Float)
  | 5 => passing 8 (NumberInfo Long)
  | 6 => passing 8 (NumberInfo Double)
  | 7 => let* text := u2 in yield (ClassInfo text)
  | 8 => passing 2 (ObjectInfo "java/lang/String"%string)
  | 9 => pair FieldrefInfo
  | 10 => pair MethodrefInfo
  | 11 => pair InterfaceMethodrefInfo
  | 12 => pair NameAndTypeInfo
  | 15 => passing 3 (ObjectInfo "java/lang/invoke/MethodHandle"%string)
  | 16 => passing 2 (ObjectInfo "java/lang/invoke/MethodType"%string)
  | 17 => pair (fun _ => DynamicInfo)
  | 18 => pair (fun _ => InvokeDynamicInfo)
  | 19 | 20 => passing 2 Unusable
  | _ => fail "unknown constant tag"
  end%N.

(** Adds the next entry of the pool to [entries], which has the last one first. *)
Definition add_entry (entries : list (index * cp_info)) : reader (list (index * cp_info)) :=
  match entries with
  | (i, NumberInfo (Long | Double)) :: _ => yield ((N.succ i, Unusable) :: entries)
  | (i, _) :: _ => let* e := read_entry in yield ((N.succ i, e) :: entries)
  | [] => yield [(0%N, Unusable)]
  end.

Record pool := { entries : list (index * cp_info); entry_table : table cp_info }.

Definition read_pool : reader pool :=
  let* count := u2 in
  let* entries := iterate count add_entry [] in
  yield {| entries := entries;
           entry_table := fold_left (fun t '(i, e) => set t i e) entries empty |}.

Definition utf8_at (p : pool) (i : index) : decoded bytes :=
  match get (entry_table p) i with
  | Some (Utf8Info text) => Decoded (contents text)
  | _ => malformed "expected a Utf8 constant"
  end.

Definition name_at (p : pool) (i : index) : decoded name :=
  let! text := utf8_at p i in Decoded (string_of_list_byte text).

Definition descriptor_at {D} (parse : bytes -> decoded D) (p : pool) (i : index) : decoded D :=
  let! text := utf8_at p i in parse text.

Definition not_a_class {A} : decoded A := malformed "expected a Class constant".

Definition not_an_array (t : type) : decoded name :=
  match t with ClassType c => Decoded c | _ => malformed "expected a class, not an array" end.

Definition class_name_at (p : pool) (i : index) : decoded name :=
  match get (entry_table p) i with
  | Some (ClassInfo text) => let! t := descriptor_at class_or_array p text in not_an_array t
  | _ => not_a_class
  end.

Definition name_and_type_at {D} (parse : bytes -> decoded D) (p : pool) (i : index)
  : decoded (name * D) :=
  match get (entry_table p) i with
  | Some (NameAndTypeInfo n d) =>
    let! n := name_at p n in let! d := descriptor_at parse p d in Decoded (n, d)
  | _ => malformed "expected a NameAndType constant"
  end.

(** * Constants *)

Inductive constant :=
| ClassConstant (t : type)
| Loadable (t : type)                  (* any other constant that [ldc] can push *)
| Fieldref (f : member_ref type)
| Methodref (m : member_ref descriptor)
| InterfaceMethodref (m : member_ref descriptor)
| CallSite (n : name) (d : descriptor).

Definition constants := table (decoded constant).

Definition constant_at (cs : constants) (i : index) : decoded constant :=
  match get cs i with Some c => c | None => malformed "no usable constant at this index" end.

Definition class_at (cs : constants) (i : index) : decoded type :=
  let! c := constant_at cs i in match c with ClassConstant t => Decoded t | _ => not_a_class end.

Definition add_class (p : pool) (cs : constants) (numbered : index * cp_info) : constants :=
  match numbered with
  | (i, ClassInfo text) =>
    set cs i (let! t := descriptor_at class_or_array p text in Decoded (ClassConstant t))
  | _ => cs
  end.

Definition decode_member_ref {D} (make : member_ref D -> constant) (parse : bytes -> decoded D)
    (p : pool) (classes : constants) (class name_and_type : index) : decoded constant :=
  let! c := class_at classes class in
  let! (n, d) := name_and_type_at parse p name_and_type in
  Decoded (make {| owner := c; ref_name := n; ref_descriptor := d |}).

Definition add_other (p : pool) (classes cs : constants) (numbered : index * cp_info) : constants :=
  let (i, e) := numbered in
  match e with
  | NumberInfo n => set cs i (Decoded (Loadable (Prim (Number n))))
  | ObjectInfo c => set cs i (Decoded (Loadable (ClassType c)))
  | FieldrefInfo c m => set cs i (decode_member_ref Fieldref field_descriptor p classes c m)
  | MethodrefInfo c m => set cs i (decode_member_ref Methodref method_descriptor p classes c m)
  | InterfaceMethodrefInfo c m =>
    set cs i (decode_member_ref InterfaceMethodref method_descriptor p classes c m)
  | DynamicInfo m =>
    set cs i (let! (_, t) := name_and_type_at field_descriptor p m in Decoded (Loadable t))
  | InvokeDynamicInfo m =>
    set cs i (let! (n, d) := name_and_type_at method_descriptor p m in Decoded (CallSite n d))
  | Utf8Info _ | ClassInfo _ | NameAndTypeInfo _ _ | Unusable => cs
  end.

(** Decodes each entry of the pool. Classes come first, so that all references to one share its
    name. *)
Definition decode_constants (p : pool) : constants :=
  let classes := fold_left (add_class p) (entries p) empty in
  fold_left (add_other p classes) (entries p) classes.

Definition read_constant (cs : constants) : reader constant :=
  let* i := u2 in lift (constant_at cs i).

Definition read_class (cs : constants) : reader type := let* i := u2 in lift (class_at cs i).
