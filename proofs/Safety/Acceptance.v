(** What it means that the verifier has accepted a program. *)

From Classproof Require Import Jvm.Verifier Extract.ClassFile Extract.Reference.

Inductive is_accepted_class (H : hierarchy) (c : class) : Prop :=
(** A class is accepted if each method passes some driver, with any frames or certificate. *)
| method_by_method :
    (forall m, In m (method_bodies c) -> exists d, verify H (class_name c) m d = Accepted tt) ->
    is_accepted_class H c
(** A class is also accepted if any engine of the extracted program confirms its class file. *)
| as_a_file e input :
    decode_class input = Decoded c -> is_confirmed (verify_class_with e H input) = true ->
    is_accepted_class H c.

Definition is_accepted (P : program) : Prop :=
  forall c, In c P -> is_accepted_class (hierarchy_of P) c.
