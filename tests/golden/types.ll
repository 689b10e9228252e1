%Pair = type { i64, i1, i8*, { i64, [0 x i64] }*, %Pair*, void (i64, i1)* }
%Empty = type { i64 }

define %Pair* @oat.follow(%Pair* %pair.arg, %Empty* %unused.arg) #0 {
entry:
  %pair.addr = alloca %Pair*
  %unused.addr = alloca %Empty*
  store %Pair* %pair.arg, %Pair** %pair.addr
  store %Empty* %unused.arg, %Empty** %unused.addr
  %pair.1 = load %Pair*, %Pair** %pair.addr
  %ptr.2 = getelementptr %Pair, %Pair* %pair.1, i32 0, i32 4
  %next.3 = load %Pair*, %Pair** %ptr.2
  ret %Pair* %next.3
}

attributes #0 = { nounwind "disable-tail-calls"="true" }
