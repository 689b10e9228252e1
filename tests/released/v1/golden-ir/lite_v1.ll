@oat.rows.1 = global { i64, [1 x i64] } { i64 1, [1 x i64] [i64 1] }
@oat.rows.2 = global { i64, [2 x i64] } { i64 2, [2 x i64] [i64 2, i64 3] }
@oat.rows.3 = global { i64, [2 x { i64, [0 x i64] }*] } { i64 2, [2 x { i64, [0 x i64] }*] [{ i64, [0 x i64] }* bitcast ({ i64, [1 x i64] }* @oat.rows.1 to { i64, [0 x i64] }*), { i64, [0 x i64] }* bitcast ({ i64, [2 x i64] }* @oat.rows.2 to { i64, [0 x i64] }*)] }
@oat.rows = global { i64, [0 x { i64, [0 x i64] }*] }* bitcast ({ i64, [2 x { i64, [0 x i64] }*] }* @oat.rows.3 to { i64, [0 x { i64, [0 x i64] }*] }*)

define i64 @oat.big() {
entry:
  ret i64 9223372036854775807
}

@str.program.1 = global [5 x i8] c"a\09b\0A\00"
define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) {
entry:
  %argc.addr = alloca i64
  %argv.addr = alloca { i64, [0 x i8*] }*
  %cells.addr = alloca { i64, [0 x i64] }*
  store i64 %argc.arg, i64* %argc.addr
  store { i64, [0 x i8*] }* %argv.arg, { i64, [0 x i8*] }** %argv.addr
  %call.1 = call i64* @oat_alloc_array(i64 2)
  %cast.2 = bitcast i64* %call.1 to { i64, [0 x i64] }*
  store { i64, [0 x i64] }* %cast.2, { i64, [0 x i64] }** %cells.addr
  %cast.3 = bitcast [5 x i8]* @str.program.1 to i8*
  call void @oat_assert_not_null(i8* %cast.3)
  call void @print_string(i8* %cast.3)
  %argc.4 = load i64, i64* %argc.addr
  %cmp.5 = icmp sgt i64 %argc.4, 1
  %xor.6 = xor i1 %cmp.5, 1
  call void @print_bool(i1 %xor.6)
  %rows.7 = load { i64, [0 x { i64, [0 x i64] }*] }*, { i64, [0 x { i64, [0 x i64] }*] }** @oat.rows
  %call.8 = call i64 @oat.big()
  %lshr.9 = lshr i64 %call.8, 62
  %cast.10 = bitcast { i64, [0 x { i64, [0 x i64] }*] }* %rows.7 to i64*
  call void @oat_assert_array_length(i64* %cast.10, i64 %lshr.9)
  %ptr.11 = getelementptr { i64, [0 x { i64, [0 x i64] }*] }, { i64, [0 x { i64, [0 x i64] }*] }* %rows.7, i32 0, i32 1, i64 %lshr.9
  %item.12 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.11
  %cast.13 = bitcast { i64, [0 x i64] }* %item.12 to i64*
  call void @oat_assert_array_length(i64* %cast.13, i64 1)
  %ptr.14 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %item.12, i32 0, i32 1, i64 1
  %item.15 = load i64, i64* %ptr.14
  %cells.16 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %cells.addr
  %cast.17 = bitcast { i64, [0 x i64] }* %cells.16 to i64*
  call void @oat_assert_array_length(i64* %cast.17, i64 0)
  %ptr.18 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %cells.16, i32 0, i32 1, i64 0
  %item.19 = load i64, i64* %ptr.18
  %add.20 = add i64 %item.15, %item.19
  ret i64 %add.20
}

declare void @print_string(i8*)
declare void @print_bool(i1)
declare i64* @oat_alloc_array(i64)
declare void @oat_assert_array_length(i64*, i64)
declare void @oat_assert_not_null(i8*)
