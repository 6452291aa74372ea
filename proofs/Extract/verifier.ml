(* Runs the extracted verifier on one class: gives it a hierarchy, stops it if it outgrows the
   machine, and puts its verdict into words. Nothing here looks into a class file. *)

(* A class table has the headers asked for so far, and a way to find the class file of a name. *)
type class_table = {
  headers : (string, Proved.header option) Hashtbl.t;
  find : string -> string option;
}

type answer = { confirmed : bool; text : string }

let new_class_table (find : string -> string option) : class_table =
  { headers = Hashtbl.create 256; find }

let bytes_of (file : string) : char list =
  let rec from i rest = if i < 0 then rest else from (i - 1) (file.[i] :: rest) in
  from (String.length file - 1) []

let decode_header (bytes : char list) : (string * Proved.header) option =
  match Proved.decode_header bytes with
  | Proved.Decoded named -> Some named
  | Proved.DecodeError _ -> None

(* The runtime dies where it cannot grow the heap, so the heap is given a limit, in words. There
   is none outside the verifier: an exception there could cut a message in two. *)
let heap_limit : int ref = ref max_int

let words_for_one_class : int = 1 lsl 28

let heap_words () : int = (Gc.quick_stat ()).Gc.heap_words

let (_ : Gc.alarm) =
  Gc.create_alarm (fun () -> if heap_words () > !heap_limit then raise Out_of_memory)

let with_heap_limit (words : int) (work : unit -> 'a) : 'a =
  let before = !heap_limit in
  heap_limit := words;
  match work () with
  | result -> heap_limit := before; result
  | exception stopped -> heap_limit := before; raise stopped

(* A file that holds a class of another name does not count, as in the JVM. *)
let load (classes : class_table) (name : string) : Proved.header option =
  let header =
    match Option.bind (classes.find name) (fun file -> decode_header (bytes_of file)) with
    | Some (declared, header) when String.equal declared name -> Some header
    | _ -> None
  in
  Hashtbl.add classes.headers name header;
  header

let header_of (classes : class_table) (name : string) : Proved.header option =
  match Hashtbl.find classes.headers name with
  | known -> known
  | exception Not_found -> with_heap_limit max_int (fun () -> load classes name)

let hierarchy (classes : class_table) (verified : char list) : Proved.hierarchy =
  match decode_header verified with
  | Some (this, own) ->
      fun name -> if String.equal name this then Some own else header_of classes name
  | None -> header_of classes

let rec int_of_positive : Proved.positive -> int = function
  | Proved.XH -> 1
  | Proved.XO half -> 2 * int_of_positive half
  | Proved.XI half -> (2 * int_of_positive half) + 1

let number_or_dash : Proved.n option -> string = function
  | None -> "-"
  | Some Proved.N0 -> "0"
  | Some (Proved.Npos n) -> string_of_int (int_of_positive n)

let refused (words : string list) : answer =
  { confirmed = false; text = String.concat " " ("refused" :: words) }

let answer_of : Proved.verdict -> answer = function
  | Proved.Confirmed Proved.DeclaredFrames -> { confirmed = true; text = "confirmed frames" }
  | Proved.Confirmed Proved.Inference -> { confirmed = true; text = "confirmed inference" }
  | Proved.Unconfirmed (cause, method_index, pc) ->
      let reason = match cause with Proved.Undecodable reason -> [ reason ] | _ -> [] in
      let place = [ number_or_dash method_index; number_or_dash pc ] in
      refused ((Proved.cause_name cause :: place) @ reason)

let verify (engine : Proved.engine) (classes : class_table) (file : string) : answer =
  let work () =
    let bytes = bytes_of file in
    Proved.verify_class_with engine (hierarchy classes bytes) bytes
  in
  match with_heap_limit (heap_words () + words_for_one_class) work with
  | verdict -> answer_of verdict
  | exception (Stack_overflow | Out_of_memory) ->
      Gc.compact ();
      refused [ "limit"; "-"; "-" ]
