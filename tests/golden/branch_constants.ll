
define i64 @oat.always() #0 {
entry:
  br label %then.1
then.1:
  ret i64 1
}

define i64 @oat.never() #0 {
entry:
  br label %else.2
else.2:
  ret i64 2
}

define i64 @oat.unless(i1 %b.arg) #0 {
entry:
  %b.addr = alloca i1
  store i1 %b.arg, i1* %b.addr
  %b.4 = load i1, i1* %b.addr
  br i1 %b.4, label %else.2, label %then.1
then.1:
  ret i64 1
else.2:
  ret i64 2
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
