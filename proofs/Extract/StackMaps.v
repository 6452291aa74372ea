(** The StackMapTable attribute (JVMS 4.7.4) as a table of frames. Nothing here is trusted: the
    frames are hints that the verifier checks, and wrong ones can only make it refuse. *)

From Classproof Require Export Extract.ConstantPool Jvm.Rules.

Section StackMaps.
  Variables (H : hierarchy) (cs : constants) (this : name) (m : method_body).

  Definition uninitialized_at (pc : offset) : reader (list verification_type) :=
    match instruction_at m pc with
    | Some (New c, _) => yield [Uninit (Uninitialized pc c)]
    | _ => fail "no new at the offset of an uninitialized type"
    end.

  Definition read_verification_type : reader (list verification_type) :=
    let* tag := u1 in
    match tag with
    | 0 => yield [Top]
    | 1 => yield (numeric_slots Int)
    | 2 => yield (numeric_slots Float)
    | 3 => yield (numeric_slots Double)
    | 4 => yield (numeric_slots Long)
    | 5 => yield [Null]
    | 6 => yield [Uninit (UninitializedThis this)]
    | 7 => let* t := read_class cs in yield (slots H t)
    | 8 => let* pc := u2 in uninitialized_at pc
    | _ => fail "unknown verification type"
    end%N.

  (** Reads [count] more types onto a list. Until [expand_frame], locals are kept like a stack: the
      last one first. *)
  Definition append (count : N) : list verification_type -> reader (list verification_type) :=
    iterate count (fun below => let* value := read_verification_type in yield (value ++ below)).

  Definition chop (count : N) : list verification_type -> reader (list verification_type) :=
    iterate count (fun l =>
      match l with
      | SecondSlot :: _ :: rest | _ :: rest => yield rest
      | [] => fail "frame chops more locals than there are"
      end).

  (** Reads the offset delta, the stack and the locals of a frame, given the previous frame's
      [locals]. *)
  Definition read_frame (locals : list verification_type)
      : reader (N * list verification_type * list verification_type) :=
    let* kind := u1 in
    (if kind <? 64 then yield (kind, [], locals)
     else if kind <? 128 then
       let* stack := read_verification_type in yield (kind - 64, stack, locals)
     else if kind <? 247 then fail "reserved frame type"
     else
       let* delta := u2 in
       if kind =? 247 then let* stack := read_verification_type in yield (delta, stack, locals)
       else if kind <=? 251 then
         let* locals := chop (251 - kind) locals in yield (delta, [], locals)
       else if kind <? 255 then
         let* locals := append (kind - 251) locals in yield (delta, [], locals)
       else
         let* locals := let* count := u2 in append count [] in
         let* stack := let* count := u2 in append count [] in
         yield (delta, stack, locals))%N.

  Definition is_uninitialized_this (t : verification_type) : bool :=
    match t with Uninit (UninitializedThis _) => true | _ => false end.

  (** Pads the locals to [max_locals] and builds the frame. [unused] is [max_locals] times [Top], a
      tail of which all frames share. *)
  Definition expand_frame (unused stack locals : list verification_type) : frame :=
    Frame stack (rev_append locals (skipn (length locals) unused))
      (existsb is_uninitialized_this locals).

  (** Reads one frame into the table. [origin] is the offset from which its delta counts. *)
  Definition add_frame (unused : list verification_type)
      (state : offset * list verification_type * table frame) :=
    let '(origin, locals, frames) := state in
    let* (delta, stack, locals) := read_frame locals in
    let pc := (origin + delta)%N in
    yield (N.succ pc, locals, set frames pc (expand_frame unused stack locals)).

  Definition read_frames : reader (table frame) :=
    let* count := u2 in
    let* (_, _, frames) :=
      iterate count (add_frame (repeat Top (max_locals m)))
        (0%N, parameter_slots H this m, empty) in
    yield frames.

  (** HotSpot takes an attribute without any bytes for one without frames. *)
  Definition decode_frames (attribute : bytes) : decoded (table frame) :=
    match attribute with
    | [] => Decoded empty
    | _ => let! (frames, _) := read_frames attribute in Decoded frames
    end.
End StackMaps.
