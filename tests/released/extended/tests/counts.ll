define i64 @main(i64 %argc, i8** %argv) {
  %more = add i64 %argc, 4
  ret i64 %more
}
; test
; args = ["a", "b"]
; exit = 7
; end
