%Cell = type { i1, { i64, [0 x i64] }* }
%oat.names.3.type = type { i64, [5 x i8]*, [4 x i8]* }
@oat.names.1 = global [5 x i8] c"one
\00"
@oat.names.2 = global [4 x i8] c"two\00"
@oat.names.3 = global %oat.names.3.type { i64 2, [5 x i8]* @oat.names.1, [4 x i8]* @oat.names.2 }
@oat.names = global %oat.names.3.type* @oat.names.3
@oat.start = global i64 (i64)* @oat.first

define i64 @oat.first(i64 %unused.arg) {
entry:
  %shl.1 = shl i64 1, 32
  %add.2 = add i64 %shl.1, 705032704
  ret i64 %add.2
}

define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) {
entry:
  %argc.addr = alloca i64
  %argv.addr = alloca { i64, [0 x i8*] }*
  %bool.4 = alloca i1
  %index.10 = alloca i64
  %cell.addr = alloca %Cell*
  %bool.38 = alloca i1
  store i64 %argc.arg, i64* %argc.addr
  store { i64, [0 x i8*] }* %argv.arg, { i64, [0 x i8*] }** %argv.addr
  %argc.1 = load i64, i64* %argc.addr
  %cmp.2 = icmp slt i64 %argc.1, 2
  %cmp.3 = icmp eq i1 %cmp.2, 0
  store i1 %cmp.3, i1* %bool.4
  br i1 %cmp.3, label %program.right.5, label %program.merge.6
program.right.5:
  store i1 1, i1* %bool.4
  br label %program.merge.6
program.merge.6:
  %bool.7 = load i1, i1* %bool.4
  %call.8 = call i64* @oat_alloc_array(i64 2)
  %cast.9 = bitcast i64* %call.8 to { i64, [0 x i64] }*
  store i64 0, i64* %index.10
  br label %program.pre.11
program.pre.11:
  %index.14 = load i64, i64* %index.10
  %cmp.15 = icmp slt i64 %index.14, 2
  br i1 %cmp.15, label %program.body.12, label %program.post.13
program.body.12:
  %ptr.16 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %cast.9, i32 0, i32 1, i64 %index.14
  store i64 0, i64* %ptr.16
  %add.17 = add i64 %index.14, 1
  store i64 %add.17, i64* %index.10
  br label %program.pre.11
program.post.13:
  %call.18 = call i64* @oat_alloc_array(i64 1)
  %cast.19 = bitcast i64* %call.18 to %Cell*
  %ptr.20 = getelementptr %Cell, %Cell* %cast.19, i32 0, i32 0
  store i1 %bool.7, i1* %ptr.20
  %ptr.21 = getelementptr %Cell, %Cell* %cast.19, i32 0, i32 1
  store { i64, [0 x i64] }* %cast.9, { i64, [0 x i64] }** %ptr.21
  store %Cell* %cast.19, %Cell** %cell.addr
  %cell.22 = load %Cell*, %Cell** %cell.addr
  %ptr.23 = getelementptr %Cell, %Cell* %cell.22, i32 0, i32 1
  %row.24 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.23
  %cast.25 = bitcast { i64, [0 x i64] }* %row.24 to i64*
  call void @check.index(i64* %cast.25, i64 1)
  %ptr.26 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %row.24, i32 0, i32 1, i64 1
  %start.27 = load i64 (i64)*, i64 (i64)** @oat.start
  %call.28 = call i64 %start.27(i64 0)
  %shl.29 = shl i64 1, 32
  %add.30 = add i64 %shl.29, 32
  %and.31 = and i64 %add.30, 63
  %lshr.32 = lshr i64 %call.28, %and.31
  store i64 %lshr.32, i64* %ptr.26
  %cell.33 = load %Cell*, %Cell** %cell.addr
  %ptr.34 = getelementptr %Cell, %Cell* %cell.33, i32 0, i32 0
  %on.35 = load i1, i1* %ptr.34
  %argc.36 = load i64, i64* %argc.addr
  %cmp.37 = icmp eq i64 %argc.36, 1
  store i1 %on.35, i1* %bool.38
  br i1 %on.35, label %program.merge.40, label %program.right.39
program.right.39:
  store i1 %cmp.37, i1* %bool.38
  br label %program.merge.40
program.merge.40:
  %bool.41 = load i1, i1* %bool.38
  call void @bool.print(i1 %bool.41)
  %cast.42 = bitcast %oat.names.3.type** @oat.names to { i64, [0 x i8*] }**
  %names.43 = load { i64, [0 x i8*] }*, { i64, [0 x i8*] }** %cast.42
  %cell.44 = load %Cell*, %Cell** %cell.addr
  %ptr.45 = getelementptr %Cell, %Cell* %cell.44, i32 0, i32 1
  %row.46 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.45
  %cast.47 = bitcast { i64, [0 x i64] }* %row.46 to i64*
  call void @check.index(i64* %cast.47, i64 1)
  %ptr.48 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %row.46, i32 0, i32 1, i64 1
  %item.49 = load i64, i64* %ptr.48
  %cast.50 = bitcast { i64, [0 x i8*] }* %names.43 to i64*
  call void @check.index(i64* %cast.50, i64 %item.49)
  %ptr.51 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %names.43, i32 0, i32 1, i64 %item.49
  %item.52 = load i8*, i8** %ptr.51
  call void @print_string(i8* %item.52)
  ret i64 0
}

define void @bool.print(i1 %bit.arg) {
entry:
  br i1 %bit.arg, label %bool.print.true.1, label %bool.print.false.2
bool.print.true.1:
  call void @print_bool(i64 1)
  ret void
bool.print.false.2:
  call void @print_bool(i64 0)
  ret void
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
declare void @print_bool(i64)
declare i8* @string_of_int(i64)
declare i64 @length_of_string(i8*)
declare i64* @oat_alloc_array(i64)
declare i64 @write(i64, i8*, i64)
declare void @exit(i64)
