(** Readers of bytes, from which the decoder is put together. A reader takes what it wants from the
    front of a list and leaves the rest. Loops recurse on a binary count or in tail position, so
    that the extracted program needs little stack however long the file is. *)

From Coq Require Export Strings.Byte.
From Coq Require Import ZArith.
From Classproof Require Export Jvm.Syntax.

Definition bytes := list byte.

(** * Results *)

Inductive decode_error :=
| Malformed (reason : string)
| Subroutine (pc : offset). (* a [jsr] or [ret], for which the model has no form *)

Inductive decoded (A : Type) := Decoded (value : A) | DecodeError (why : decode_error).
Arguments Decoded {A}.
Arguments DecodeError {A}.

Definition malformed {A} (reason : string) : decoded A := DecodeError (Malformed reason).

Notation "'let!' x ':=' first 'in' next" :=
  (match first with Decoded x => next | DecodeError why => DecodeError why end)
  (at level 200, x pattern, first at level 200, right associativity, only parsing).

Fixpoint decode_each {A B} (decode : A -> decoded B) (l : list A) : decoded (list B) :=
  match l with
  | [] => Decoded []
  | a :: l => let! b := decode a in let! bs := decode_each decode l in Decoded (b :: bs)
  end.

(** * Readers *)

Definition reader (A : Type) := bytes -> decoded (A * bytes).

Definition yield {A} (a : A) : reader A := fun input => Decoded (a, input).
Definition lift {A} (d : decoded A) : reader A := fun input => let! a := d in Decoded (a, input).
Definition fail {A} (reason : string) : reader A := fun _ => malformed reason.

Definition bind {A B} (r : reader A) (next : A -> reader B) : reader B :=
  fun input => let! (a, rest) := r input in next a rest.

Notation "'let*' x ':=' first 'in' next" := (bind first (fun x => next))
  (at level 200, x pattern, first at level 200, right associativity).

Definition ensure (condition : bool) (reason : string) : reader unit :=
  if condition then yield tt else fail reason.

(** Runs a reader on the whole input, and fails with [surplus] if any bytes are left. *)
Definition read_all {A} (r : reader A) (surplus : string) (input : bytes) : decoded A :=
  let! (a, rest) := r input in match rest with [] => Decoded a | _ => malformed surplus end.

(** * Numbers, the high byte first *)

Definition truncated {A} : decoded A := malformed "truncated".

Definition next_byte : reader byte :=
  fun input => match input with b :: rest => Decoded (b, rest) | [] => truncated end.

Definition u1 : reader N := let* b := next_byte in yield (Byte.to_N b).
Definition u2 : reader N := let* high := u1 in let* low := u1 in yield (256 * high + low)%N.
Definition u4 : reader N := let* high := u2 in let* low := u2 in yield (65536 * high + low)%N.

(** Interprets [n] in two's complement, where [sign] is the weight of the highest bit. *)
Definition signed (sign n : N) : Z :=
  if (n <? sign)%N then Z.of_N n else (Z.of_N n - 2 * Z.of_N sign)%Z.

Definition s2 : reader Z := let* n := u2 in yield (signed 0x8000 n).
Definition s4 : reader Z := let* n := u4 in yield (signed 0x80000000 n).

(** * Repetition *)

Fixpoint iterate_positive {S} (step : S -> reader S) (count : positive) (s : S) (input : bytes)
  : decoded (S * bytes) :=
  match count with
  | xH => step s input
  | xO half =>
    let! (s, input) := iterate_positive step half s input in iterate_positive step half s input
  | xI half =>
    let! (s, input) := step s input in
    let! (s, input) := iterate_positive step half s input in iterate_positive step half s input
  end.

Definition iterate {S} (count : N) (step : S -> reader S) (s : S) : reader S :=
  match count with N0 => yield s | Npos count => iterate_positive step count s end.

Definition read_many {A} (count : N) (r : reader A) : reader (list A) :=
  let* reversed := iterate count (fun l => let* a := r in yield (a :: l)) [] in
  yield (rev' reversed).

(** Reads a count in two bytes and then that many items, as in most tables of a class file. *)
Definition read_table {A} (r : reader A) : reader (list A) := let* count := u2 in read_many count r.

(** * Spans: bytes that are passed over now, and copied only if somebody reads them *)

Record span := { span_size : N; span_start : bytes }.

Fixpoint drop (count : positive) (input : bytes) : bytes :=
  match input, count with
  | [], _ => []
  | _ :: rest, xH => rest
  | _, xO half => drop half (drop half input)
  | _ :: rest, xI half => drop half (drop half rest)
  end.

Definition skip (count : N) : reader unit :=
  fun input =>
    if (count =? 0)%N then Decoded (tt, input) else
    (* Stopping at the last byte shows that it is there. *)
    match match N.pred count with N0 => input | Npos others => drop others input end with
    | [] => truncated
    | _ :: rest => Decoded (tt, rest)
    end.

Definition span_of (size : N) : reader span :=
  fun input =>
    let! (_, rest) := skip size input in
    Decoded ({| span_size := size; span_start := input |}, rest).

Fixpoint copy_reversed (count : positive) (copy input : bytes) : bytes * bytes :=
  match input, count with
  | [], _ => (copy, [])
  | b :: rest, xH => (b :: copy, rest)
  | _, xO half => let (copy, rest) := copy_reversed half copy input in copy_reversed half copy rest
  | b :: rest, xI half =>
    let (copy, rest) := copy_reversed half (b :: copy) rest in copy_reversed half copy rest
  end.

Definition contents (s : span) : bytes :=
  match span_size s with
  | N0 => []
  | Npos size => rev' (fst (copy_reversed size [] (span_start s)))
  end.
