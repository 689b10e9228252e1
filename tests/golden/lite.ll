%Flag = type { i1 }
%oat.names.2.type = type { i64, [4 x i8]* }
@oat.names.1 = global [4 x i8] c"oat\00"
@oat.names.2 = global %oat.names.2.type { i64 1, [4 x i8]* @oat.names.1 }
@oat.names = global %oat.names.2.type* @oat.names.2

@str.program.1 = global [2 x i8] c"!\00"
define i1 @oat.program() {
entry:
  %flags.addr = alloca { i64, [0 x %Flag*] }*
  %call.1 = call i64* @oat_alloc_array(i64 1)
  %cast.2 = bitcast i64* %call.1 to { i64, [0 x %Flag*] }*
  %call.3 = call i64* @oat_alloc_array(i64 0)
  %cast.4 = bitcast i64* %call.3 to %Flag*
  %ptr.5 = getelementptr %Flag, %Flag* %cast.4, i32 0, i32 0
  store i1 1, i1* %ptr.5
  %ptr.6 = getelementptr { i64, [0 x %Flag*] }, { i64, [0 x %Flag*] }* %cast.2, i32 0, i32 1, i64 0
  store %Flag* %cast.4, %Flag** %ptr.6
  store { i64, [0 x %Flag*] }* %cast.2, { i64, [0 x %Flag*] }** %flags.addr
  %cast.7 = bitcast %oat.names.2.type** @oat.names to { i64, [0 x i8*] }**
  %names.8 = load { i64, [0 x i8*] }*, { i64, [0 x i8*] }** %cast.7
  %cast.9 = bitcast { i64, [0 x i8*] }* %names.8 to i64*
  call void @check.index(i64* %cast.9, i64 0)
  %ptr.10 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %names.8, i32 0, i32 1, i64 0
  %item.11 = load i8*, i8** %ptr.10
  %cast.12 = bitcast [2 x i8]* @str.program.1 to i8*
  %call.13 = call i8* @string_cat(i8* %item.11, i8* %cast.12)
  call void @print_string(i8* %call.13)
  %flags.14 = load { i64, [0 x %Flag*] }*, { i64, [0 x %Flag*] }** %flags.addr
  %cast.15 = bitcast { i64, [0 x %Flag*] }* %flags.14 to i64*
  call void @check.index(i64* %cast.15, i64 0)
  %ptr.16 = getelementptr { i64, [0 x %Flag*] }, { i64, [0 x %Flag*] }* %flags.14, i32 0, i32 1, i64 0
  %item.17 = load %Flag*, %Flag** %ptr.16
  %ptr.18 = getelementptr %Flag, %Flag* %item.17, i32 0, i32 0
  %is_set.19 = load i1, i1* %ptr.18
  ret i1 %is_set.19
}

define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) {
entry:
  %call.1 = call i1 @oat.program()
  br i1 %call.1, label %program.true.2, label %program.false.3
program.true.2:
  ret i64 1
program.false.3:
  ret i64 0
}

@check.index.message.1 = global [40 x i8] c"Out of bounds index                    \00"
@check.index.message.2 = global [40 x i8] c" for array length                      \00"
define void @check.index(i64* %array.arg, i64 %index.arg) {
entry:
  %bool.6 = alloca i1
  %length.3 = load i64, i64* %array.arg
  %cmp.4 = icmp sge i64 %index.arg, 0
  %cmp.5 = icmp slt i64 %index.arg, %length.3
  store i1 %cmp.4, i1* %bool.6
  br i1 %cmp.4, label %check.index.right.7, label %check.index.merge.8
check.index.right.7:
  store i1 %cmp.5, i1* %bool.6
  br label %check.index.merge.8
check.index.merge.8:
  %bool.9 = load i1, i1* %bool.6
  br i1 %bool.9, label %check.index.ok.1, label %check.index.fault.2
check.index.fault.2:
  %cast.10 = bitcast [40 x i8]* @check.index.message.1 to i8*
  %call.11 = call i64 @write(i64 2, i8* %cast.10, i64 20)
  %call.12 = call i8* @string_of_int(i64 %index.arg)
  %call.13 = call i64 @length_of_string(i8* %call.12)
  %call.14 = call i64 @write(i64 2, i8* %call.12, i64 %call.13)
  %cast.15 = bitcast [40 x i8]* @check.index.message.2 to i8*
  %call.16 = call i64 @write(i64 2, i8* %cast.15, i64 18)
  %call.17 = call i8* @string_of_int(i64 %length.3)
  %call.18 = call i64 @length_of_string(i8* %call.17)
  %call.19 = call i64 @write(i64 2, i8* %call.17, i64 %call.18)
  call void @exit(i64 1)
  ret void
check.index.ok.1:
  ret void
}

declare void @print_string(i8*)
declare i8* @string_of_int(i64)
declare i8* @string_cat(i8*, i8*)
declare i64 @length_of_string(i8*)
declare i64* @oat_alloc_array(i64)
declare i64 @write(i64, i8*, i64)
declare void @exit(i64)
