
define i64 @oat.variables(i64 %x.arg) #0 {
entry:
  %x.addr = alloca i64
  %y.addr = alloca i64
  %z.addr = alloca i64
  %z.addr.1 = alloca i1
  store i64 %x.arg, i64* %x.addr
  store i64 1, i64* %y.addr
  %x.4 = load i64, i64* %x.addr
  %y.5 = load i64, i64* %y.addr
  %cmp.6 = icmp sgt i64 %x.4, %y.5
  br i1 %cmp.6, label %then.1, label %else.2
then.1:
  %x.7 = load i64, i64* %x.addr
  store i64 %x.7, i64* %z.addr
  %z.8 = load i64, i64* %z.addr
  store i64 %z.8, i64* %y.addr
  br label %merge.3
else.2:
  store i1 1, i1* %z.addr.1
  %z.9 = load i1, i1* %z.addr.1
  call void @print_bool(i1 %z.9)
  br label %merge.3
merge.3:
  %y.10 = load i64, i64* %y.addr
  ret i64 %y.10
}

declare void @print_bool(i1) nounwind inaccessiblememonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
