%Cell = type { i1, { i64, [0 x i64] }* }
%place = type { [11 x i8]*, i32, i32 }
@source.name = private constant [11 x i8] c"native.oat\00"
@oat.names.1 = private constant [5 x i8] c"one\0A\00"
@oat.names.2 = private constant [4 x i8] c"two\00"
@oat.names.3 = internal global { i64, [2 x i8*] } { i64 2, [2 x i8*] [i8* bitcast ([5 x i8]* @oat.names.1 to i8*), i8* bitcast ([4 x i8]* @oat.names.2 to i8*)] }
@oat.names = internal global { i64, [0 x i8*] }* bitcast ({ i64, [2 x i8*] }* @oat.names.3 to { i64, [0 x i8*] }*)
@oat.start = internal global i64 ()* @oat.first

define internal i64 @oat.first() #0 {
entry:
  ret i64 5000000000
}

@at.program.1 = private constant %place { [11 x i8]* @source.name, i32 9, i32 54 }
@at.program.2 = private constant %place { [11 x i8]* @source.name, i32 10, i32 3 }
@at.program.3 = private constant %place { [11 x i8]* @source.name, i32 12, i32 22 }
@at.program.4 = private constant %place { [11 x i8]* @source.name, i32 12, i32 16 }
define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) #0 {
entry:
  %argc.addr = alloca i64
  %argv.addr = alloca { i64, [0 x i8*] }*
  %bool.1 = alloca i1
  %cell.addr = alloca %Cell*
  %bool.27 = alloca i1
  store i64 %argc.arg, i64* %argc.addr
  store { i64, [0 x i8*] }* %argv.arg, { i64, [0 x i8*] }** %argv.addr
  %argc.6 = load i64, i64* %argc.addr
  %cmp.7 = icmp slt i64 %argc.6, 2
  br i1 %cmp.7, label %false.3, label %right.5
right.5:
  br label %true.2
true.2:
  store i1 1, i1* %bool.1
  br label %merge.4
false.3:
  store i1 0, i1* %bool.1
  br label %merge.4
merge.4:
  %bool.8 = load i1, i1* %bool.1
  %call.9 = call i64* @oat_new_array(%place* @at.program.1, i64 2, i64 8)
  %cast.10 = bitcast i64* %call.9 to { i64, [0 x i64] }*
  %call.11 = call i8* @heap.new(i64 16)
  %cast.12 = bitcast i8* %call.11 to %Cell*
  %ptr.13 = getelementptr %Cell, %Cell* %cast.12, i32 0, i32 0
  store i1 %bool.8, i1* %ptr.13
  %ptr.14 = getelementptr %Cell, %Cell* %cast.12, i32 0, i32 1
  store { i64, [0 x i64] }* %cast.10, { i64, [0 x i64] }** %ptr.14
  store %Cell* %cast.12, %Cell** %cell.addr
  %cell.15 = load %Cell*, %Cell** %cell.addr
  %ptr.16 = getelementptr %Cell, %Cell* %cell.15, i32 0, i32 1
  %row.17 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.16
  %ptr.18 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %row.17, i32 0, i32 0
  %length.19 = load i64, i64* %ptr.18
  %cmp.20 = icmp ult i64 1, %length.19
  br i1 %cmp.20, label %ok.22, label %fault.21
fault.21:
  call void @oat_index_fault(%place* @at.program.2, i64 1, i64 %length.19)
  unreachable
ok.22:
  %ptr.23 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %row.17, i32 0, i32 1, i64 1
  %start.24 = load i64 ()*, i64 ()** @oat.start
  %call.25 = call i64 %start.24()
  %lshr.26 = lshr i64 %call.25, 32
  store i64 %lshr.26, i64* %ptr.23
  %cell.32 = load %Cell*, %Cell** %cell.addr
  %ptr.33 = getelementptr %Cell, %Cell* %cell.32, i32 0, i32 0
  %on.34 = load i1, i1* %ptr.33
  br i1 %on.34, label %true.28, label %right.31
right.31:
  %argc.35 = load i64, i64* %argc.addr
  %cmp.36 = icmp eq i64 %argc.35, 1
  br i1 %cmp.36, label %true.28, label %false.29
true.28:
  store i1 1, i1* %bool.27
  br label %merge.30
false.29:
  store i1 0, i1* %bool.27
  br label %merge.30
merge.30:
  %bool.37 = load i1, i1* %bool.27
  call void @bool.print(i1 %bool.37)
  %names.38 = load { i64, [0 x i8*] }*, { i64, [0 x i8*] }** @oat.names
  %cell.39 = load %Cell*, %Cell** %cell.addr
  %ptr.40 = getelementptr %Cell, %Cell* %cell.39, i32 0, i32 1
  %row.41 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.40
  %ptr.42 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %row.41, i32 0, i32 0
  %length.43 = load i64, i64* %ptr.42
  %cmp.44 = icmp ult i64 1, %length.43
  br i1 %cmp.44, label %ok.46, label %fault.45
fault.45:
  call void @oat_index_fault(%place* @at.program.3, i64 1, i64 %length.43)
  unreachable
ok.46:
  %ptr.47 = getelementptr { i64, [0 x i64] }, { i64, [0 x i64] }* %row.41, i32 0, i32 1, i64 1
  %item.48 = load i64, i64* %ptr.47
  %ptr.49 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %names.38, i32 0, i32 0
  %length.50 = load i64, i64* %ptr.49
  %cmp.51 = icmp ult i64 %item.48, %length.50
  br i1 %cmp.51, label %ok.53, label %fault.52
fault.52:
  call void @oat_index_fault(%place* @at.program.4, i64 %item.48, i64 %length.50)
  unreachable
ok.53:
  %ptr.54 = getelementptr { i64, [0 x i8*] }, { i64, [0 x i8*] }* %names.38, i32 0, i32 1, i64 %item.48
  %item.55 = load i8*, i8** %ptr.54
  call void @print_string(i8* %item.55)
  ret i64 0
}

define internal void @bool.print(i1 %bit.arg) #0 {
entry:
  br i1 %bit.arg, label %true.1, label %false.2
true.1:
  call void @print_bool(i64 1)
  ret void
false.2:
  call void @print_bool(i64 0)
  ret void
}

define internal i8* @heap.new(i64 %size.arg) alwaysinline nounwind {
entry:
  %start.3 = load i8*, i8** @heap.next
  %end.4 = getelementptr i8, i8* %start.3, i64 %size.arg
  %limit.5 = load i8*, i8** @heap.limit
  %cmp.6 = icmp ule i8* %end.4, %limit.5
  br i1 %cmp.6, label %fits.1, label %refill.2
fits.1:
  store i8* %end.4, i8** @heap.next
  ret i8* %start.3
refill.2:
  %add.7 = add i64 %size.arg, 32768
  %call.8 = call i64* @oat_malloc(i64 %add.7)
  %cast.9 = bitcast i64* %call.8 to i8*
  %limit.10 = getelementptr i8, i8* %cast.9, i64 %add.7
  store i8* %limit.10, i8** @heap.limit
  %end.11 = getelementptr i8, i8* %cast.9, i64 %size.arg
  store i8* %end.11, i8** @heap.next
  ret i8* %cast.9
}

@heap.next = internal global i8* null
@heap.limit = internal global i8* null
declare void @print_string(i8*) nounwind inaccessiblemem_or_argmemonly
declare void @print_bool(i64) nounwind inaccessiblememonly
declare noalias nonnull i64* @oat_malloc(i64) nounwind inaccessiblememonly
declare noalias nonnull i64* @oat_new_array(%place*, i64, i64) nounwind inaccessiblemem_or_argmemonly
declare void @oat_index_fault(%place*, i64, i64) cold noreturn nounwind inaccessiblemem_or_argmemonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
