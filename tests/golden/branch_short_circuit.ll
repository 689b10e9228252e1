
define i64 @oat.pick(i1 %x.arg, i1 %y.arg, i1 %w.arg) #0 {
entry:
  %x.addr = alloca i1
  %y.addr = alloca i1
  %w.addr = alloca i1
  store i1 %x.arg, i1* %x.addr
  store i1 %y.arg, i1* %y.addr
  store i1 %w.arg, i1* %w.addr
  %x.6 = load i1, i1* %x.addr
  br i1 %x.6, label %right.5, label %right.4
right.5:
  %y.7 = load i1, i1* %y.addr
  br i1 %y.7, label %right.4, label %then.1
right.4:
  %w.8 = load i1, i1* %w.addr
  br i1 %w.8, label %else.2, label %then.1
then.1:
  ret i64 3
else.2:
  ret i64 4
}

define i1 @oat.as_value(i1 %x.arg, i1 %y.arg) #0 {
entry:
  %x.addr = alloca i1
  %y.addr = alloca i1
  %bool.1 = alloca i1
  store i1 %x.arg, i1* %x.addr
  store i1 %y.arg, i1* %y.addr
  %x.6 = load i1, i1* %x.addr
  br i1 %x.6, label %true.2, label %right.5
right.5:
  %y.7 = load i1, i1* %y.addr
  br i1 %y.7, label %true.2, label %false.3
true.2:
  store i1 1, i1* %bool.1
  br label %merge.4
false.3:
  store i1 0, i1* %bool.1
  br label %merge.4
merge.4:
  %bool.8 = load i1, i1* %bool.1
  ret i1 %bool.8
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
