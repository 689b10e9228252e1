%Flag = type { i1 }
@oat.names.1 = global [4 x i8] c"oat\00"
@oat.names.2 = global { i64, [1 x i8*] } { i64 1, [1 x i8*] [i8* bitcast ([4 x i8]* @oat.names.1 to i8*)] }
@oat.names = global { i64, [0 x i8*] }* bitcast ({ i64, [1 x i8*] }* @oat.names.2 to { i64, [0 x i8*] }*)

@str.program.1 = global [2 x i8] c"!\00"
define i1 @oat.program() {
entry:
  %flags.addr = alloca { i64, [0 x %Flag*] }*
  %call.1 = call i64* @oat_alloc_array(i64 1)
  %cast.2 = bitcast i64* %call.1 to { i64, [0 x %Flag*] }*
  %call.3 = call i64* @oat_malloc(i64 8)
  %cast.4 = bitcast i64* %call.3 to %Flag*
  %ptr.5 = getelementptr %Flag, %Flag* %cast.4, i32 0, i32 0
  store i1 1, i1* %ptr.5
  %ptr.6 = getelementptr { i64, [0 x %Flag*] }, { i64, [0 x %Flag*] }* %cast.2, i32 0, i32 1, i64 0
  store %Flag* %cast.4, %Flag** %ptr.6
  store { i64, [0 x %Flag*] }* %cast.2, { i64, [0 x %Flag*] }** %flags.addr
  %names.7 = load { i64, [0 x i8*] }*, { i64, [0 x i8*] }** @oat.names
  %cast.8 = bitcast { i64, [0 x i8*] }* %names.7 to i64*
  call void @oat_assert_array_length(i64* %cast.8, i64 0)
  %ptr.9 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %names.7, i32 0, i32 1, i64 0
  %item.10 = load i8*, i8** %ptr.9
  %cast.11 = bitcast [2 x i8]* @str.program.1 to i8*
  %call.12 = call i8* @string_cat(i8* %item.10, i8* %cast.11)
  call void @print_string(i8* %call.12)
  %flags.13 = load { i64, [0 x %Flag*] }*, { i64, [0 x %Flag*] }** %flags.addr
  %cast.14 = bitcast { i64, [0 x %Flag*] }* %flags.13 to i64*
  call void @oat_assert_array_length(i64* %cast.14, i64 0)
  %ptr.15 = getelementptr { i64, [0 x %Flag*] }, { i64, [0 x %Flag*] }* %flags.13, i32 0, i32 1, i64 0
  %item.16 = load %Flag*, %Flag** %ptr.15
  %ptr.17 = getelementptr %Flag, %Flag* %item.16, i32 0, i32 0
  %is_set.18 = load i1, i1* %ptr.17
  ret i1 %is_set.18
}

define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) {
entry:
  %call.1 = call i1 @oat.program()
  br i1 %call.1, label %true.2, label %false.3
true.2:
  ret i64 1
false.3:
  ret i64 0
}

declare void @print_string(i8*)
declare i8* @string_cat(i8*, i8*)
declare i64* @oat_malloc(i64)
declare i64* @oat_alloc_array(i64)
declare void @oat_assert_array_length(i64*, i64)
