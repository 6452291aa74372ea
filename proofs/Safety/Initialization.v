(** What it means that constructors run, and run in order (Klein and Nipkow, 5.4). *)

From Classproof Require Export Safety.Machine.

Section Initialization.
  Variable P : program.

  Notation H := (hierarchy_of P).

  (** A constructor of the named class may be the next to run on an object of this type and
      status. *)
  Inductive next_constructor : object_type -> init_status -> name -> Prop :=
  | next_own_class c : next_constructor (Instance c) Allocated c
  | next_same_class s c : next_constructor s (Constructing c) c
  | next_superclass s c d : superclass H c = Some d -> next_constructor s (Constructing c) d.

  Definition heap_in (s : state) : option heap :=
    match s with
    | Running h _ _ | Throwing h _ _ _ | Returned h _ | Uncaught h _ => Some h
    | Wrong _ => None
    end.

  (** An object changes its status only as the next constructor of its chain begins on it. So what
      [new] has made is [Initialized] only once the chain has come to [Object]. *)
  Definition follows_constructor_chain (before after : state) : Prop :=
    forall h h' a s, heap_in before = Some h -> heap_in after = Some h' ->
      object_type_at h a = Some s ->
      status_of h' a = status_of h a \/
      exists c m passed callers,
        next_constructor s (status_of h a) c /\ status_of h' a = status_in_constructor c /\
        member_name (declaration m) = constructor /\
        after = Running h' (new_frame c m (Some a) passed) callers.

  (** No field, static or element ever holds an object that is still being made. *)
  Definition stores_only_initialized (s : state) : Prop :=
    forall h f callers l a, s = Running h f callers -> In (Addr a) (contents h l) ->
      status_of h a = Initialized.

  (** A constructor comes to a return only when the rest of the chain has run. *)
  Definition returns_only_initialized (s : state) : Prop :=
    forall h f callers k next a, s = Running h f callers ->
      instruction_at (current_method f) (pc f) = Some (Return k, next) ->
      constructor_this f = Some a ->
      status_of h a = Initialized.
End Initialization.
