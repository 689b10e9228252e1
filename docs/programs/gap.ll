define i64 @gap(i64 %a, i64 %b) {
  %more = icmp sgt i64 %a, %b
  br i1 %more, label %then, label %else
then:
  %first = add i64 %a, %b
  ret i64 %first
else:
  %second = add i64 %b, %a
  ret i64 %second
}
define i64 @program(i64 %argc, { i64, [0 x i8*] }* %argv) {
  %gap = call i64 @gap(i64 12, i64 18)
  call void @print_int(i64 %gap)
  ret i64 0
}
declare void @print_int(i64)
