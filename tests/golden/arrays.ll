%place = type { [11 x i8]*, i32, i32 }
@source.name = private constant [11 x i8] c"arrays.oat\00"

@at.arrays.1 = private constant %place { [11 x i8]* @source.name, i32 3, i32 15 }
@at.arrays.2 = private constant %place { [11 x i8]* @source.name, i32 4, i32 17 }
@at.arrays.3 = private constant %place { [11 x i8]* @source.name, i32 5, i32 3 }
@at.arrays.4 = private constant %place { [11 x i8]* @source.name, i32 6, i32 25 }
@str.arrays.5 = private constant [2 x i8] c"a\00"
@at.arrays.6 = private constant %place { [11 x i8]* @source.name, i32 6, i32 10 }
define i64 @oat.arrays(i64 %n.arg) #0 {
entry:
  %n.addr = alloca i64
  %flags.addr = alloca { i64, [0 x i1] }*
  %i.addr = alloca i64
  %squares.addr = alloca { i64, [0 x i64] }*
  store i64 %n.arg, i64* %n.addr
  %n.1 = load i64, i64* %n.addr
  %call.2 = call i64* @oat_new_array(%place* @at.arrays.1, i64 %n.1, i64 1)
  %cast.3 = bitcast i64* %call.2 to { i64, [0 x i1] }*
  store { i64, [0 x i1] }* %cast.3, { i64, [0 x i1] }** %flags.addr
  %n.4 = load i64, i64* %n.addr
  %call.5 = call i64* @oat_new_array(%place* @at.arrays.2, i64 %n.4, i64 8)
  %cast.6 = bitcast i64* %call.5 to { i64, [0 x i64] }*
  store i64 0, i64* %i.addr
  br label %pre.7
pre.7:
  %i.10 = load i64, i64* %i.addr
  %cmp.11 = icmp slt i64 %i.10, %n.4
  br i1 %cmp.11, label %body.8, label %post.9
body.8:
  %i.12 = load i64, i64* %i.addr
  %i.13 = load i64, i64* %i.addr
  %mul.14 = mul i64 %i.12, %i.13
  %ptr.15 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %cast.6, i32 0, i32 1, i64 %i.10
  store i64 %mul.14, i64* %ptr.15
  %add.16 = add i64 %i.10, 1
  store i64 %add.16, i64* %i.addr
  br label %pre.7
post.9:
  store { i64, [0 x i64] }* %cast.6, { i64, [0 x i64] }** %squares.addr
  %flags.17 = load { i64, [0 x i1] }*, { i64, [0 x i1] }** %flags.addr
  %ptr.18 = getelementptr { i64, [0 x i1] }, { i64, [0 x i1] }* %flags.17, i32 0, i32 0
  %length.19 = load i64, i64* %ptr.18
  %cmp.20 = icmp ult i64 0, %length.19
  br i1 %cmp.20, label %ok.22, label %fault.21
fault.21:
  call void @oat_index_fault(%place* @at.arrays.3, i64 0, i64 %length.19)
  unreachable
ok.22:
  %ptr.23 = getelementptr { i64, [0 x i1] }, { i64, [0 x i1] }* %flags.17, i32 0, i32 1, i64 0
  store i1 1, i1* %ptr.23
  %squares.24 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %squares.addr
  %call.25 = call i64* @oat_new_array(%place* @at.arrays.4, i64 1, i64 8)
  %cast.26 = bitcast i64* %call.25 to { i64, [0 x i8*] }*
  %ptr.27 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %cast.26, i32 0, i32 1, i64 0
  store i8* bitcast ([2 x i8]* @str.arrays.5 to i8*), i8** %ptr.27
  %ptr.28 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %cast.26, i32 0, i32 0
  %length.29 = load i64, i64* %ptr.28
  %ptr.30 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %squares.24, i32 0, i32 0
  %length.31 = load i64, i64* %ptr.30
  %cmp.32 = icmp ult i64 %length.29, %length.31
  br i1 %cmp.32, label %ok.34, label %fault.33
fault.33:
  call void @oat_index_fault(%place* @at.arrays.6, i64 %length.29, i64 %length.31)
  unreachable
ok.34:
  %ptr.35 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %squares.24, i32 0, i32 1, i64 %length.29
  %item.36 = load i64, i64* %ptr.35
  ret i64 %item.36
}

declare noalias nonnull i64* @oat_new_array(%place*, i64, i64) nounwind inaccessiblemem_or_argmemonly
declare void @oat_index_fault(%place*, i64, i64) cold noreturn nounwind inaccessiblemem_or_argmemonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
