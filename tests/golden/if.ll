
define void @oat.choose(i1 %b.arg, i8* %maybe.arg) #0 {
entry:
  %b.addr = alloca i1
  %maybe.addr = alloca i8*
  %text.addr = alloca i8*
  store i1 %b.arg, i1* %b.addr
  store i8* %maybe.arg, i8** %maybe.addr
  %b.4 = load i1, i1* %b.addr
  br i1 %b.4, label %then.1, label %else.2
then.1:
  call void @print_int(i64 1)
  br label %merge.3
else.2:
  call void @print_int(i64 2)
  br label %merge.3
merge.3:
  %b.7 = load i1, i1* %b.addr
  br i1 %b.7, label %then.5, label %merge.6
then.5:
  call void @print_int(i64 3)
  br label %merge.6
merge.6:
  %maybe.10 = load i8*, i8** %maybe.addr
  %cmp.11 = icmp ne i8* %maybe.10, null
  br i1 %cmp.11, label %then.8, label %merge.9
then.8:
  store i8* %maybe.10, i8** %text.addr
  %text.12 = load i8*, i8** %text.addr
  call void @print_string(i8* %text.12)
  br label %merge.9
merge.9:
  ret void
}

declare void @print_string(i8*) nounwind inaccessiblemem_or_argmemonly
declare void @print_int(i64) nounwind inaccessiblememonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
