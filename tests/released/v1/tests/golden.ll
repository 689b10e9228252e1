
define i64 @oat.larger(i64 %a.arg, i64 %b.arg) #0 {
entry:
  %a.addr = alloca i64
  %b.addr = alloca i64
  store i64 %a.arg, i64* %a.addr
  store i64 %b.arg, i64* %b.addr
  %a.3 = load i64, i64* %a.addr
  %b.4 = load i64, i64* %b.addr
  %cmp.5 = icmp sgt i64 %a.3, %b.4
  br i1 %cmp.5, label %then.1, label %merge.2
then.1:
  %a.6 = load i64, i64* %a.addr
  ret i64 %a.6
merge.2:
  %b.7 = load i64, i64* %b.addr
  ret i64 %b.7
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
