(** When a state agrees with the typings of its methods (Klein and Nipkow, 5.4 and A.2).

    The hard part is objects under construction, whose initialisation status changes while frames
    further down have copies of them. Each such object is tracked by one uninitialised type in one
    call frame. Only that frame can use it, and a constructor call hands it on to the callee. *)

From Classproof Require Export Safety.Machine.

(** A tracked heap adds the alias analysis to a heap. [tracks depth o a] says that in the frame with
    [depth] callers, [Uninit o] is the object at [a]. *)
Record tracked_heap := { heap_of : heap; tracks : nat -> uninit_type -> address -> Prop }.

Definition is_initialized (h : heap) (a : address) : Prop :=
  object_type_at h a <> None /\ status_of h a = Initialized.

Definition this_initialized (h : heap) (built : option address) : Prop :=
  forall a, built = Some a -> is_initialized h a.

(** [w'] extends [w]: objects keep their types and stay initialised, and the lowest [depth] frames
    track the objects that they did. *)
Record heap_extends (depth : nat) (w w' : tracked_heap) : Prop := {
  object_types_stay : forall a s, object_type_at (heap_of w) a = Some s ->
    object_type_at (heap_of w') a = Some s;
  initialized_stay : forall a, is_initialized (heap_of w) a -> is_initialized (heap_of w') a;
  tracks_stay : forall d o a, d < depth -> tracks w d o a -> tracks w' d o a;
}.

Section Conformance.
  Variable P : program.

  Notation H := (hierarchy_of P).

  Definition has_uninit_type (h : heap) (o : uninit_type) (a : address) : Prop :=
    match o with
    | Uninitialized _ c => status_of h a = Allocated /\ object_type_at h a = Some (Instance c)
    | UninitializedThis c =>
      status_of h a = Constructing c /\
      exists s, object_type_at h a = Some s /\ Ref (path_of H (type_of s)) <: class_type H c
    end.

  Record heap_conforms (w : tracked_heap) : Prop := {
    heap_typed : is_typed_heap H (heap_of w);
    tracks_typed : forall d o a, tracks w d o a -> has_uninit_type (heap_of w) o a;
    tracks_one_to_one : forall d o a d' o' a',
      tracks w d o a -> tracks w d' o' a' -> (a = a' <-> d = d' /\ o = o');
  }.

  (** A type approximates a value if the value has that type, or is the object that the type tracks.
      The frame has [depth] callers, and its [constructor_this] is [built]. *)
  Inductive approx_val (w : tracked_heap) (depth : nat) (built : option address)
      : value -> verification_type -> Prop :=
  | approx_typed v t : has_type H (heap_of w) v t -> approx_val w depth built v t
  | approx_tracked o a :
      tracks w depth o a -> (forall c, o = UninitializedThis c -> built = Some a) ->
      approx_val w depth built (Addr a) (Uninit o).

  Record approx_frame (w : tracked_heap) (depth : nat) (f : call_frame) (types : frame) : Prop := {
    approx_stack :
      Forall2 (approx_val w depth (constructor_this f)) (operand_stack f) (stack types);
    approx_locals :
      Forall2 (approx_val w depth (constructor_this f)) (local_variables f) (locals types);
    approx_flag :
      flag_this_uninit types = false -> this_initialized (heap_of w) (constructor_this f);
  }.

  (** A frame is correct if it holds what a typing of its method says it does. *)
  Definition correct_frame (w : tracked_heap) (depth : nat) (f : call_frame) : Prop :=
    exists types here,
      is_method_typing H (current_class f) (current_method f) types /\
      types (pc f) = Some here /\ approx_frame w depth f here.

  (** The frame will be correct whenever an exception takes it to a handler. *)
  Definition correct_on_catch (w : tracked_heap) (depth : nat) (f : call_frame) : Prop :=
    forall w' row exception,
      heap_extends (S depth) w w' -> In row (handlers (current_method f)) ->
      covers (pc f) row = true ->
      has_type H (heap_of w') exception (class_type H (catch_type row)) ->
      correct_frame w' depth (update_frame f (handler_pc row) [exception] (local_variables f)).

  (** The frame will be correct whenever [callee] has initialised its object, if it is a
      constructor, and returns a value of its result type. *)
  Definition correct_on_return (w : tracked_heap) (depth : nat) (f : call_frame) (back : offset)
      (callee : call_frame) :=
    forall w' vs,
      heap_extends (S depth) w w' -> this_initialized (heap_of w') (constructor_this callee) ->
      have_types H (heap_of w') vs (result_slots H (return_type (current_method callee))) ->
      correct_frame w' depth (update_frame f back (vs ++ operand_stack f) (local_variables f)).

  Fixpoint correct_callers (w : tracked_heap) (callee : call_frame) (callers : list caller)
      : Prop :=
    match callers with
    | [] => True
    | (f, back) :: rest =>
      correct_on_return w (length rest) f back callee /\ correct_on_catch w (length rest) f /\
      correct_callers w f rest
    end.

  Inductive conforms : state -> Prop :=
  | running w f callers :
      heap_conforms w -> correct_frame w (length callers) f -> correct_callers w f callers ->
      conforms (Running (heap_of w) f callers)
  | throwing w a f callers :
      heap_conforms w -> is_initialized (heap_of w) a -> correct_on_catch w (length callers) f ->
      correct_callers w f callers ->
      conforms (Throwing (heap_of w) a f callers)
  | returned h vs : is_typed_heap H h -> conforms (Returned h vs)
  | uncaught h a : is_typed_heap H h -> conforms (Uncaught h a).

  (** The heap is typed, and each operand and local of the running frame is what a typing says. This
      follows from [conforms], and does not mention [tracks]. *)
  Definition is_as_predicted (h : heap) (f : call_frame) : Prop :=
    let agrees v t :=
      has_type H h v t \/ exists a o, v = Addr a /\ t = Uninit o /\ has_uninit_type h o a in
    is_typed_heap H h /\
    exists types here,
      is_method_typing H (current_class f) (current_method f) types /\ types (pc f) = Some here /\
      Forall2 agrees (operand_stack f) (stack here) /\
      Forall2 agrees (local_variables f) (locals here).
End Conformance.
