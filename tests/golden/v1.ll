%place = type { [7 x i8]*, i32, i32 }
@source.name = private constant [7 x i8] c"v1.oat\00"

@at.first.1 = private constant %place { [7 x i8]* @source.name, i32 3, i32 3 }
@at.first.2 = private constant %place { [7 x i8]* @source.name, i32 4, i32 33 }
@at.first.3 = private constant %place { [7 x i8]* @source.name, i32 4, i32 33 }
define i64 @oat.first({ i64, [0 x i64] }* %a.arg, i8* %s.arg) #0 {
entry:
  %a.addr = alloca { i64, [0 x i64] }*
  %s.addr = alloca i8*
  store { i64, [0 x i64] }* %a.arg, { i64, [0 x i64] }** %a.addr
  store i8* %s.arg, i8** %s.addr
  %s.1 = load i8*, i8** %s.addr
  %cmp.2 = icmp ne i8* %s.1, null
  br i1 %cmp.2, label %ok.4, label %fault.3
fault.3:
  call void @oat_null_argument_fault(%place* @at.first.1)
  unreachable
ok.4:
  call void @print_string(i8* %s.1)
  %a.7 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %a.addr
  %cmp.8 = icmp ne { i64, [0 x i64] }* %a.7, null
  br i1 %cmp.8, label %then.5, label %merge.6
then.5:
  %a.9 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %a.addr
  %cmp.10 = icmp ne { i64, [0 x i64] }* %a.9, null
  br i1 %cmp.10, label %ok.12, label %fault.11
fault.11:
  call void @oat_null_array_fault(%place* @at.first.2)
  unreachable
ok.12:
  %ptr.13 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %a.9, i32 0, i32 0
  %length.14 = load i64, i64* %ptr.13
  %cmp.15 = icmp ult i64 0, %length.14
  br i1 %cmp.15, label %ok.17, label %fault.16
fault.16:
  call void @oat_index_fault(%place* @at.first.3, i64 0, i64 %length.14)
  unreachable
ok.17:
  %ptr.18 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %a.9, i32 0, i32 1, i64 0
  %item.19 = load i64, i64* %ptr.18
  ret i64 %item.19
merge.6:
  ret i64 0
}

declare void @print_string(i8*) nounwind inaccessiblemem_or_argmemonly
declare void @oat_index_fault(%place*, i64, i64) cold noreturn nounwind inaccessiblemem_or_argmemonly
declare void @oat_null_array_fault(%place*) cold noreturn nounwind inaccessiblemem_or_argmemonly
declare void @oat_null_argument_fault(%place*) cold noreturn nounwind inaccessiblemem_or_argmemonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
