%Box = type { i8*, { i64, [0 x i64] }* }
%place = type { [12 x i8]*, i32, i32 }
@source.name = private constant [12 x i8] c"globals.oat\00"
@oat.count = global i64 0
@oat.box.1 = internal global { i64, [2 x i64] } { i64 2, [2 x i64] [i64 1, i64 2] }
@oat.box.2 = private constant [9 x i8] c"a \22box\22\0A\00"
@oat.box.3 = internal global %Box { i8* bitcast ([9 x i8]* @oat.box.2 to i8*), { i64, [0 x i64] }* bitcast ({ i64, [2 x i64] }* @oat.box.1 to { i64, [0 x i64] }*) }
@oat.box = global %Box* @oat.box.3
@oat.same = global %Box* @oat.box.3
@oat.show = global void (i64)* @print_int

define void @oat.bump() #0 {
entry:
  %count.1 = load i64, i64* @oat.count
  %add.2 = add i64 %count.1, 1
  store i64 %add.2, i64* @oat.count
  %show.3 = load void (i64)*, void (i64)** @oat.show
  %count.4 = load i64, i64* @oat.count
  call void %show.3(i64 %count.4)
  ret void
}

declare void @print_int(i64) nounwind inaccessiblememonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
