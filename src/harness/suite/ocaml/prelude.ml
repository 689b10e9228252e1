(* What a list of tests can use without defining it. A name may have a module before it here,
   which real OCaml does not allow. *)

(* Part of OCaml's own library. *)

let failwith message = raise (Failure message)
let ignore _ = ()
let not holds = if holds then false else true
let fst (first, _) = first
let snd (_, second) = second
let (@@) f x = f x
let (|>) x f = f x
let (<>) a b = not (a = b)
let (!=) a b = not (a == b)
let (>) a b = b < a
let (<=) a b = not (b < a)
let (>=) a b = not (a < b)
let (~-) number = 0 - number
let lnot number = number lxor -1
let String.equal a b = a = b
let Int64.equal a b = a = b
let Int64.of_int number = number
let Int64.to_int number = number + 0
let Int64.to_string number = string_of_int number
let Fun.protect work = work ()
let Array.to_list items = items
let Filename.concat folder name = folder ^ "/" ^ name

(* A list that is unknown becomes one item, so that the lists around it are not lost with it. *)
let rec (@) front back =
  if is_unknown front then front :: back
  else match front with [] -> back | first :: rest -> first :: (rest @ back)

let rec fold f so_far = function [] -> so_far | first :: rest -> fold f (f so_far first) rest

let rec map_from index f = function
  | [] -> []
  | first :: rest -> f index first :: map_from (index + 1) f rest

let List.fold_left = fold
let List.append = (@)
let List.mapi f = map_from 0 f
let List.map f = map_from 0 (fun _ -> f)
let List.iter f items = ignore (List.map f items)
let List.length items = fold (fun count _ -> count + 1) 0 items
let List.rev items = fold (fun reversed item -> item :: reversed) [] items
let List.concat lists = fold (fun all items -> items @ all) [] (List.rev lists)
let List.flatten = List.concat
let List.concat_map f items = List.concat (List.map f items)
let List.filter wanted = List.concat_map (fun item -> if wanted item then [item] else [])

let List.init count f =
  let rec from index = if index < count then f index :: from (index + 1) else [] in
  if count < 0 then raise (Invalid_argument "List.init") else from 0

let String.concat separator = function
  | [] -> ""
  | first :: rest -> fold (fun text next -> text ^ separator ^ next) first rest

let String.make count letter = String.concat "" (List.init count (fun _ -> letter))

(* The course's assertions. An assertion is a function that fails by raising an exception. *)

let assert_eqf compute wanted () = if compute () = wanted then () else failwith "it differs"
let assert_eqfs = assert_eqf
let assert_eq actual = assert_eqf (fun () -> actual)
let assert_fail () = failwith "it always fails"
let timeout_assert _ assertion = assertion
let timeout_test _ group = group
let timeout_suite _ groups = groups

(* The course's helpers, for a list that is read without the file that defines them. *)

let run_linked linked file words =
  parse_file file; link linked; run_program (String.concat " " words)

let oat_file_test file line = run_linked [] file [line]
let exec_e2e_file = oat_file_test
let c_link_test = run_linked
let io_test = run_linked ["cinterop.c"]
let typecheck file () = typecheck_program (parse_file file)
let typecheck_correct assertion = assertion

let typecheck_error assertion () =
  match assertion () with
  | exception TypeError _ -> ()
  | _ -> failwith "it was accepted"

let each_with_result test =
  List.map (fun (file, input, wanted) -> file, assert_eqf (fun () -> test file input) wanted)

let executed_oat_file = each_with_result oat_file_test
let executed_io = each_with_result io_test
let executed rows = executed_oat_file (List.map (fun (file, wanted) -> file, "", wanted) rows)

let executed_c_link =
  List.map (fun (linked, file, words, wanted) ->
    file, assert_eqf (fun () -> run_linked linked file words) wanted)

let pass_all_executed_oat_file = executed_oat_file
let pass_all_executed_ll_file = executed
let typecheck_file_correct = List.map (fun file -> file, typecheck file)
let typecheck_file_error = List.map (fun file -> file, typecheck_error (typecheck file))
let executed_tc_ok_file = typecheck_file_correct
let executed_tc_err_file rows = typecheck_file_error (List.map fst rows)
