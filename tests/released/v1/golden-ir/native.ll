%place = type { [11 x i8]*, i32, i32 }
@source.name = private constant [11 x i8] c"native.oat\00"
@oat.rows.1 = internal global { i64, [1 x i64] } { i64 1, [1 x i64] [i64 1] }
@oat.rows.2 = internal global { i64, [2 x i64] } { i64 2, [2 x i64] [i64 2, i64 3] }
@oat.rows.3 = internal global { i64, [2 x { i64, [0 x i64] }*] } { i64 2, [2 x { i64, [0 x i64] }*] [{ i64, [0 x i64] }* bitcast ({ i64, [1 x i64] }* @oat.rows.1 to { i64, [0 x i64] }*), { i64, [0 x i64] }* bitcast ({ i64, [2 x i64] }* @oat.rows.2 to { i64, [0 x i64] }*)] }
@oat.rows = internal global { i64, [0 x { i64, [0 x i64] }*] }* bitcast ({ i64, [2 x { i64, [0 x i64] }*] }* @oat.rows.3 to { i64, [0 x { i64, [0 x i64] }*] }*)

define internal i64 @oat.big() #0 {
entry:
  ret i64 9223372036854775807
}

@at.program.1 = private constant %place { [11 x i8]* @source.name, i32 4, i32 15 }
@str.program.2 = private constant [5 x i8] c"a\09b\0A\00"
@at.program.3 = private constant %place { [11 x i8]* @source.name, i32 8, i32 10 }
@at.program.4 = private constant %place { [11 x i8]* @source.name, i32 8, i32 10 }
@at.program.5 = private constant %place { [11 x i8]* @source.name, i32 8, i32 35 }
define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) #0 {
entry:
  %argc.addr = alloca i64
  %argv.addr = alloca { i64, [0 x i8*] }*
  %cells.addr = alloca { i64, [0 x i64] }*
  %later.addr = alloca i64 ()*
  store i64 %argc.arg, i64* %argc.addr
  store { i64, [0 x i8*] }* %argv.arg, { i64, [0 x i8*] }** %argv.addr
  %call.1 = call i64* @oat_new_array(%place* @at.program.1, i64 2, i64 8)
  %cast.2 = bitcast i64* %call.1 to { i64, [0 x i64] }*
  store { i64, [0 x i64] }* %cast.2, { i64, [0 x i64] }** %cells.addr
  call void @print_string(i8* bitcast ([5 x i8]* @str.program.2 to i8*))
  %argc.3 = load i64, i64* %argc.addr
  %cmp.4 = icmp sgt i64 %argc.3, 1
  %xor.5 = xor i1 %cmp.4, 1
  call void @print_bool(i1 %xor.5)
  store i64 ()* @oat.big, i64 ()** %later.addr
  %rows.6 = load { i64, [0 x { i64, [0 x i64] }*] }*, { i64, [0 x { i64, [0 x i64] }*] }** @oat.rows
  %later.7 = load i64 ()*, i64 ()** %later.addr
  %call.8 = call i64 %later.7()
  %lshr.9 = lshr i64 %call.8, 62
  %ptr.10 = getelementptr { i64, [0 x { i64, [0 x i64] }*] }, { i64, [0 x { i64, [0 x i64] }*] }* %rows.6, i32 0, i32 0
  %length.11 = load i64, i64* %ptr.10
  %cmp.12 = icmp ult i64 %lshr.9, %length.11
  br i1 %cmp.12, label %ok.14, label %fault.13
fault.13:
  call void @oat_index_fault(%place* @at.program.3, i64 %lshr.9, i64 %length.11)
  unreachable
ok.14:
  %ptr.15 = getelementptr { i64, [0 x { i64, [0 x i64] }*] }, { i64, [0 x { i64, [0 x i64] }*] }* %rows.6, i32 0, i32 1, i64 %lshr.9
  %item.16 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.15
  %ptr.17 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %item.16, i32 0, i32 0
  %length.18 = load i64, i64* %ptr.17
  %cmp.19 = icmp ult i64 1, %length.18
  br i1 %cmp.19, label %ok.21, label %fault.20
fault.20:
  call void @oat_index_fault(%place* @at.program.4, i64 1, i64 %length.18)
  unreachable
ok.21:
  %ptr.22 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %item.16, i32 0, i32 1, i64 1
  %item.23 = load i64, i64* %ptr.22
  %cells.24 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %cells.addr
  %ptr.25 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %cells.24, i32 0, i32 0
  %length.26 = load i64, i64* %ptr.25
  %cmp.27 = icmp ult i64 0, %length.26
  br i1 %cmp.27, label %ok.29, label %fault.28
fault.28:
  call void @oat_index_fault(%place* @at.program.5, i64 0, i64 %length.26)
  unreachable
ok.29:
  %ptr.30 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %cells.24, i32 0, i32 1, i64 0
  %item.31 = load i64, i64* %ptr.30
  %add.32 = add i64 %item.23, %item.31
  ret i64 %add.32
}

declare void @print_string(i8*) nounwind inaccessiblemem_or_argmemonly
declare void @print_bool(i1) nounwind inaccessiblememonly
declare noalias nonnull i64* @oat_new_array(%place*, i64, i64) nounwind inaccessiblemem_or_argmemonly
declare void @oat_index_fault(%place*, i64, i64) cold noreturn nounwind inaccessiblemem_or_argmemonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
