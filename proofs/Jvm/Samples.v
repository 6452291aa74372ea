(** Short ways to write classes, for examples. *)

From Classproof Require Export Jvm.Syntax.

Definition public {D} (n : name) (d : D) : member D :=
  {| member_name := n; member_descriptor := d;
     is_static := false; is_private := false; is_protected := false; is_native := false |}.

Definition static {D} (n : name) (d : D) : member D :=
  {| member_name := n; member_descriptor := d;
     is_static := true; is_private := false; is_protected := false; is_native := false |}.

Definition protected {D} (n : name) (d : D) : member D :=
  {| member_name := n; member_descriptor := d;
     is_static := false; is_private := false; is_protected := true; is_native := false |}.

Definition descriptor_of (ps : list type) (r : option type) : descriptor :=
  {| parameters := ps; result := r |}.

Definition ref_to {D} (c n : name) (d : D) : member_ref D :=
  {| owner := ClassType c; ref_name := n; ref_descriptor := d |}.

Definition int : type := Prim (Number Int).
Definition long : type := Prim (Number Long).

(** Builds a method in which each instruction takes one byte, so that offsets are the papers'
    instruction numbers. *)
Definition method (d : member descriptor) (stack locals : nat) (is : list instruction)
    (hs : list handler) :=
  {| declaration := d; max_stack := stack; max_locals := locals;
     code := map (fun i => (i, 1%positive)) is; handlers := hs |}.

Definition make_class (c : name) (super : option name) (fs : list (member type))
    (ms : list method_body) :=
  {| class_name := c; method_bodies := ms;
     class_header := {| acc_interface := false; super_class := super; interfaces := [];
                        fields := fs; methods := map declaration ms |} |}.
