@limit = global i64 10

define i64 @larger(i64 %n) {
entry:
  %more = icmp sgt i64 %n, @limit
  br i1 %more, label %then, label %join
then:
  %result = add i64 %n, 0
  br label %join
join:
  ret i64 %result
}
