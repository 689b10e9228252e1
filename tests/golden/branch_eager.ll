
define i64 @oat.pick(i1 %x.arg, i1 %y.arg, i1 %w.arg) #0 {
entry:
  %x.addr = alloca i1
  %y.addr = alloca i1
  %w.addr = alloca i1
  store i1 %x.arg, i1* %x.addr
  store i1 %y.arg, i1* %y.addr
  store i1 %w.arg, i1* %w.addr
  %x.4 = load i1, i1* %x.addr
  %y.5 = load i1, i1* %y.addr
  %xor.6 = xor i1 %y.5, 1
  %and.7 = and i1 %x.4, %xor.6
  %w.8 = load i1, i1* %w.addr
  %xor.9 = xor i1 %w.8, 1
  %or.10 = or i1 %and.7, %xor.9
  br i1 %or.10, label %then.1, label %else.2
then.1:
  ret i64 3
else.2:
  ret i64 4
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
