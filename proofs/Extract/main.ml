(* The command line of classproof-reference. *)

let usage : string =
  {|Verify class files with the verifier that is extracted from classproof's Coq proofs.

Usage: classproof-reference [--classpath DIR]... [--engine ENGINE] FILE.class...
       classproof-reference --serve [--engine ENGINE]

Options:
  --classpath DIR  Look for other classes here, the platform's too, as DIR/java/lang/Object.class
  --engine ENGINE  Use only frames, kildall, constraints or lightweight. Without this option, a
                   method is checked against its frames, and inferred if that fails
  --serve          Answer `classproof verify --proved` on standard input and output
  -h, --help       Print this help

Each file gets one line: `confirmed frames`, `confirmed inference`, or
`refused CAUSE METHOD PC [REASON]`, where methods count from 0 and `-` stands for no place. The exit
status is 0 if all are confirmed, 1 if any is refused, and 2 on wrong usage or an unreadable file.
|}

exception Wrong_usage of string

type options = {
  classpath : string list;
  engine : Proved.engine;
  serve : bool;
  files : string list;
}

let defaults : options =
  { classpath = []; engine = Proved.FramesThenInference; serve = false; files = [] }

let engine_named : string -> Proved.engine = function
  | "frames" -> Proved.OnlyFrames
  | "kildall" -> Proved.OnlyKildall
  | "constraints" -> Proved.OnlyConstraints
  | "lightweight" -> Proved.OnlyLightweight
  | other -> raise (Wrong_usage ("unknown engine " ^ other))

let directory (path : string) : string =
  if Sys.is_directory path then path else raise (Wrong_usage (path ^ " is not a directory"))

let rec parse (o : options) : string list -> options = function
  | [] -> { o with classpath = List.rev o.classpath; files = List.rev o.files }
  | ("-h" | "--help") :: _ -> print_string usage; exit 0
  | "--classpath" :: path :: rest -> parse { o with classpath = directory path :: o.classpath } rest
  | "--engine" :: name :: rest -> parse { o with engine = engine_named name } rest
  | "--serve" :: rest -> parse { o with serve = true } rest
  | [ (("--classpath" | "--engine") as option) ] -> raise (Wrong_usage (option ^ " needs a value"))
  | option :: _ when String.starts_with ~prefix:"-" option ->
      raise (Wrong_usage ("unknown option " ^ option))
  | file :: rest -> parse { o with files = file :: o.files } rest

let print_error (message : string) : unit = prerr_endline ("classproof-reference: " ^ message)

let read_file (path : string) : string =
  if Sys.is_directory path then raise (Sys_error (path ^ ": Is a directory"));
  let channel = open_in_bin path in
  Fun.protect
    ~finally:(fun () -> close_in_noerr channel)
    (fun () ->
      try really_input_string channel (in_channel_length channel)
      with Sys_error _ | End_of_file -> raise (Sys_error (path ^ ": Cannot be read as a whole")))

(* No class has a dot in its name, and one that had could lead out of the directory. *)
let find_in (classpath : string list) (name : string) : string option =
  let paths = List.map (fun directory -> Filename.concat directory (name ^ ".class")) classpath in
  if String.contains name '.' then None
  else Option.map read_file (List.find_opt Sys.file_exists paths)

(* Verifies a file, prints its verdict, and gives the exit status that this calls for. *)
let verify_file (engine : Proved.engine) (classes : Verifier.class_table) (path : string) : int =
  match Verifier.verify engine classes (read_file path) with
  | { Verifier.confirmed; text } -> print_endline (path ^ ": " ^ text); if confirmed then 0 else 1
  | exception Sys_error message -> print_error message; 2

let run : options -> int = function
  | { serve = true; classpath = []; files = []; engine } -> Server.serve engine; 0
  | { serve = true; _ } -> raise (Wrong_usage "--serve takes no files and no --classpath")
  | { files = []; _ } -> raise (Wrong_usage "no class file is given")
  | { classpath; engine; files; serve = false } ->
      let classes = Verifier.new_class_table (find_in classpath) in
      List.fold_left (fun status path -> max status (verify_file engine classes path)) 0 files

let () =
  (* All that is made for one class should die young. *)
  Gc.set { (Gc.get ()) with Gc.minor_heap_size = 16 lsl 20; space_overhead = 200 };
  exit
    (try run (parse defaults (List.tl (Array.to_list Sys.argv))) with
    | Wrong_usage message -> print_error (message ^ "; see --help"); 2
    | Sys_error message | Server.Broken message -> print_error message; 2)
