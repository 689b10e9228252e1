
define i64 @oat.loops(i64 %n.arg) #0 {
entry:
  %n.addr = alloca i64
  %i.addr = alloca i64
  store i64 %n.arg, i64* %n.addr
  br label %pre.1
pre.1:
  %n.4 = load i64, i64* %n.addr
  %cmp.5 = icmp sgt i64 %n.4, 9
  br i1 %cmp.5, label %body.2, label %post.3
body.2:
  %n.6 = load i64, i64* %n.addr
  %sub.7 = sub i64 %n.6, 9
  store i64 %sub.7, i64* %n.addr
  br label %pre.1
post.3:
  store i64 0, i64* %i.addr
  br label %pre.8
pre.8:
  %i.11 = load i64, i64* %i.addr
  %cmp.12 = icmp slt i64 %i.11, 3
  br i1 %cmp.12, label %body.9, label %post.10
body.9:
  %n.13 = load i64, i64* %n.addr
  %i.14 = load i64, i64* %i.addr
  %add.15 = add i64 %n.13, %i.14
  store i64 %add.15, i64* %n.addr
  %i.16 = load i64, i64* %i.addr
  %add.17 = add i64 %i.16, 1
  store i64 %add.17, i64* %i.addr
  br label %pre.8
post.10:
  %n.18 = load i64, i64* %n.addr
  ret i64 %n.18
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
