
define i64 @oat.arithmetic(i64 %a.arg, i64 %b.arg) #0 {
entry:
  %a.addr = alloca i64
  %b.addr = alloca i64
  store i64 %a.arg, i64* %a.addr
  store i64 %b.arg, i64* %b.addr
  %a.1 = load i64, i64* %a.addr
  %sub.2 = sub i64 0, %a.1
  %b.3 = load i64, i64* %b.addr
  %xor.4 = xor i64 %b.3, -1
  %mul.5 = mul i64 %sub.2, %xor.4
  %a.6 = load i64, i64* %a.addr
  %b.7 = load i64, i64* %b.addr
  %and.8 = and i64 %b.7, 63
  %shl.9 = shl i64 %a.6, %and.8
  %add.10 = add i64 %mul.5, %shl.9
  %a.11 = load i64, i64* %a.addr
  %lshr.12 = lshr i64 %a.11, 1
  %sub.13 = sub i64 %add.10, %lshr.12
  %a.14 = load i64, i64* %a.addr
  %ashr.15 = ashr i64 %a.14, 2
  %and.16 = and i64 %sub.13, %ashr.15
  %or.17 = or i64 %and.16, 7
  ret i64 %or.17
}

define i1 @oat.order(i64 %a.arg, i64 %b.arg) #0 {
entry:
  %a.addr = alloca i64
  %b.addr = alloca i64
  store i64 %a.arg, i64* %a.addr
  store i64 %b.arg, i64* %b.addr
  %a.1 = load i64, i64* %a.addr
  %b.2 = load i64, i64* %b.addr
  %cmp.3 = icmp slt i64 %a.1, %b.2
  %xor.4 = xor i1 %cmp.3, 1
  %a.5 = load i64, i64* %a.addr
  %b.6 = load i64, i64* %b.addr
  %cmp.7 = icmp sle i64 %a.5, %b.6
  %cmp.8 = icmp eq i1 %xor.4, %cmp.7
  %a.9 = load i64, i64* %a.addr
  %b.10 = load i64, i64* %b.addr
  %cmp.11 = icmp sgt i64 %a.9, %b.10
  %a.12 = load i64, i64* %a.addr
  %b.13 = load i64, i64* %b.addr
  %cmp.14 = icmp sge i64 %a.12, %b.13
  %cmp.15 = icmp eq i1 %cmp.11, %cmp.14
  %cmp.16 = icmp ne i1 %cmp.8, %cmp.15
  ret i1 %cmp.16
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
