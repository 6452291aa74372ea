(* The protocol of --serve, on standard input and output. After a line of greeting, each message is
   a tag byte, a length in four bytes with the high one first, and the payload.

     in   V class    verify it, with the headers that earlier classes asked for
     in   A class    verify it alone: ask for every header anew, and keep none
     out  ? name     answered by B and a class file, or by - if there is none
     out  = text     the verdict *)

exception Broken of string

let send (tag : char) (payload : string) : unit =
  output_char stdout tag;
  output_binary_int stdout (String.length payload);
  output_string stdout payload;
  flush stdout

(* Reads one message, or gives [None] at the end of the input. *)
let receive () : (char * string) option =
  match input_char stdin with
  | exception End_of_file -> None
  | tag -> (
      try
        let length = input_binary_int stdin land 0xFFFF_FFFF in
        Some (tag, really_input_string stdin length)
      with End_of_file -> raise (Broken "the input ends inside a message"))

let unexpected (tag : char) : 'a = raise (Broken (Printf.sprintf "unexpected message %C" tag))

let ask (name : string) : string option =
  send '?' name;
  match receive () with
  | Some ('B', file) -> Some file
  | Some ('-', _) -> None
  | Some (tag, _) -> unexpected tag
  | None -> raise End_of_file

let serve (engine : Proved.engine) : unit =
  set_binary_mode_in stdin true;
  set_binary_mode_out stdout true;
  print_endline "classproof-reference 1";
  let shared = Verifier.new_class_table ask in
  let answer classes file = send '=' (Verifier.verify engine classes file).Verifier.text in
  let rec next () =
    match receive () with
    | Some ('V', file) -> answer shared file; next ()
    | Some ('A', file) -> answer (Verifier.new_class_table ask) file; next ()
    | Some (tag, _) -> unexpected tag
    | None -> ()
  in
  try next () with End_of_file -> ()
