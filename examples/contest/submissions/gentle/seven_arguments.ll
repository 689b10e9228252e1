; The seventh argument goes on the stack. With no test comment, the referee says what to expect.
define i64 @last(i64 %a, i64 %b, i64 %c, i64 %d, i64 %e, i64 %f, i64 %g) {
  ret i64 %g
}

define i64 @main(i64 %argc, i8** %argv) {
  %result = call i64 @last(i64 1, i64 2, i64 3, i64 4, i64 5, i64 6, i64 7)
  ret i64 %result
}
