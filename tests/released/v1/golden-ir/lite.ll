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
  %later.addr = alloca i64 ()*
  store i64 %argc.arg, i64* %argc.addr
  store { i64, [0 x i8*] }* %argv.arg, { i64, [0 x i8*] }** %argv.addr
  %call.1 = call i64* @oat_alloc_array(i64 2)
  %cast.2 = bitcast i64* %call.1 to { i64, [0 x i64] }*
  store { i64, [0 x i64] }* %cast.2, { i64, [0 x i64] }** %cells.addr
  %cast.3 = bitcast [5 x i8]* @str.program.1 to i8*
  call void @print_string(i8* %cast.3)
  %argc.4 = load i64, i64* %argc.addr
  %cmp.5 = icmp sgt i64 %argc.4, 1
  %xor.6 = xor i1 %cmp.5, 1
  call void @print_bool(i1 %xor.6)
  store i64 ()* @oat.big, i64 ()** %later.addr
  %rows.7 = load { i64, [0 x { i64, [0 x i64] }*] }*, { i64, [0 x { i64, [0 x i64] }*] }** @oat.rows
  %later.8 = load i64 ()*, i64 ()** %later.addr
  %call.9 = call i64 %later.8()
  %lshr.10 = lshr i64 %call.9, 62
  %cast.11 = bitcast { i64, [0 x { i64, [0 x i64] }*] }* %rows.7 to i64*
  call void @oat_assert_array_length(i64* %cast.11, i64 %lshr.10)
  %ptr.12 = getelementptr { i64, [0 x { i64, [0 x i64] }*] }, { i64, [0 x { i64, [0 x i64] }*] }* %rows.7, i32 0, i32 1, i64 %lshr.10
  %item.13 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.12
  %cast.14 = bitcast { i64, [0 x i64] }* %item.13 to i64*
  call void @oat_assert_array_length(i64* %cast.14, i64 1)
  %ptr.15 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %item.13, i32 0, i32 1, i64 1
  %item.16 = load i64, i64* %ptr.15
  %cells.17 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %cells.addr
  %cast.18 = bitcast { i64, [0 x i64] }* %cells.17 to i64*
  call void @oat_assert_array_length(i64* %cast.18, i64 0)
  %ptr.19 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %cells.17, i32 0, i32 1, i64 0
  %item.20 = load i64, i64* %ptr.19
  %add.21 = add i64 %item.16, %item.20
  ret i64 %add.21
}

declare void @print_string(i8*)
declare void @print_bool(i1)
declare i64* @oat_alloc_array(i64)
declare void @oat_assert_array_length(i64*, i64)
