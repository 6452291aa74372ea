(** When a state agrees with the typings of its methods (Klein and Nipkow, 5.4 and A.2).

    The hard part is objects under construction, whose stage changes while frames further down have
    copies of them. Each such object is claimed by one origin in one activation. Only that
    activation can use it, and a constructor call hands the claim on. *)

From Classproof Require Export Safety.Machine.

(** [claims depth o a]: in the activation with [depth] callers, [Uninit o] is the object at [a]. *)
Record world := { heap_of : heap; claims : nat -> uninit_type -> address -> Prop }.

Definition is_initialized (h : heap) (a : address) : Prop :=
  shape_at h a <> None /\ stage_of h a = Initialized.

Definition is_built (h : heap) (built : option address) : Prop :=
  forall a, built = Some a -> is_initialized h a.

(** What may happen while [depth] activations wait. *)
Record later (depth : nat) (w w' : world) : Prop := {
  shapes_stay : forall a s, shape_at (heap_of w) a = Some s -> shape_at (heap_of w') a = Some s;
  initialized_stay : forall a, is_initialized (heap_of w) a -> is_initialized (heap_of w') a;
  claims_stay : forall d o a, d < depth -> claims w d o a -> claims w' d o a;
}.

Section Conformance.
  Variable P : program.

  Notation H := (hierarchy_of P).

  Definition stems_from (h : heap) (o : uninit_type) (a : address) : Prop :=
    match o with
    | Uninitialized _ c => stage_of h a = Allocated /\ shape_at h a = Some (Instance c)
    | UninitializedThis c =>
      stage_of h a = Constructing c /\
      exists s, shape_at h a = Some s /\ Ref (path_of H (type_of s)) <: class_type H c
    end.

  Record is_sound (w : world) : Prop := {
    heap_typed : is_typed_heap H (heap_of w);
    claims_true : forall d o a, claims w d o a -> stems_from (heap_of w) o a;
    claims_one_to_one : forall d o a d' o' a',
      claims w d o a -> claims w d' o' a' -> (a = a' <-> d = d' /\ o = o');
  }.

  (** In an activation at this depth, which builds this object. *)
  Inductive fits (w : world) (depth : nat) (built : option address)
      : value -> verification_type -> Prop :=
  | fits_plainly v t : has_type H (heap_of w) v t -> fits w depth built v t
  | fits_claimed o a :
      claims w depth o a -> (forall c, o = UninitializedThis c -> built = Some a) ->
      fits w depth built (Pointer a) (Uninit o).

  Record fills (w : world) (depth : nat) (f : activation) (types : frame) : Prop := {
    operands_fit : Forall2 (fits w depth (builds f)) (operands f) (stack types);
    variables_fit : Forall2 (fits w depth (builds f)) (variables f) (locals types);
    flag_fits : flag_this_uninit types = false -> is_built (heap_of w) (builds f);
  }.

  (** The activation holds what a typing of its method says it does. *)
  Definition can_run (w : world) (depth : nat) (f : activation) : Prop :=
    exists types here,
      is_method_typing H (current_class f) (current_method f) types /\
      types (pc f) = Some here /\ fills w depth f here.

  (** And it will, whenever an exception takes it to a handler. *)
  Definition can_catch (w : world) (depth : nat) (f : activation) : Prop :=
    forall w' row exception,
      later (S depth) w w' -> In row (handlers (current_method f)) -> covers (pc f) row = true ->
      has_type H (heap_of w') exception (class_type H (catch_type row)) ->
      can_run w' depth (moved f (handler_pc row) [exception] (variables f)).

  (** And it will, whenever [callee] has built its object and returns a value of its type. *)
  Definition can_resume (w : world) (depth : nat) (f : activation) (back : offset)
      (callee : activation) :=
    forall w' vs,
      later (S depth) w w' -> is_built (heap_of w') (builds callee) ->
      have_types H (heap_of w') vs (result_slots H (return_type (current_method callee))) ->
      can_run w' depth (moved f back (vs ++ operands f) (variables f)).

  Fixpoint wait_for (w : world) (callee : activation) (callers : list caller) : Prop :=
    match callers with
    | [] => True
    | (f, back) :: rest =>
      can_resume w (length rest) f back callee /\ can_catch w (length rest) f /\ wait_for w f rest
    end.

  Inductive conforms : state -> Prop :=
  | running w f callers :
      is_sound w -> can_run w (length callers) f -> wait_for w f callers ->
      conforms (Running (heap_of w) f callers)
  | throwing w a f callers :
      is_sound w -> is_initialized (heap_of w) a -> can_catch w (length callers) f ->
      wait_for w f callers ->
      conforms (Throwing (heap_of w) a f callers)
  | returned h vs : is_typed_heap H h -> conforms (Returned h vs)
  | uncaught h a : is_typed_heap H h -> conforms (Uncaught h a).

  (** What follows from [conforms] for the running activation, with no word of claims. *)
  Definition is_as_predicted (h : heap) (f : activation) : Prop :=
    let agrees v t :=
      has_type H h v t \/ exists a o, v = Pointer a /\ t = Uninit o /\ stems_from h o a in
    is_typed_heap H h /\
    exists types here,
      is_method_typing H (current_class f) (current_method f) types /\ types (pc f) = Some here /\
      Forall2 agrees (operands f) (stack here) /\ Forall2 agrees (variables f) (locals here).
End Conformance.
