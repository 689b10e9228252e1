; Uses each kind of type, constant and instruction that oatc reads.
target triple = "x86_64-unknown-linux"

%row = type [3 x i64]
%node = type { i1, i8, %node*, %row }

@text = global [6 x i8] c"a\22b\\\0A\00"
@last = global %node { i1 0, i8 -1, %node* null, %row [i64 4, i64 5, i64 6] }
@first = global %node { i1 1, i8 2, %node* @last, %row zeroinitializer }
@view = global i8* bitcast ([6 x i8]* @text to i8*)
@middle = constant i64* getelementptr (%node, %node* @last, i32 0, i32 3, i32 1)
@action = global i64 (i64, i64)* @mix

declare void @print_string(i8*)
declare void @print_int(i64)
declare i64* @oat_malloc(i64)

define i64 @mix(i64 %a, i64 %b) {
  %1 = mul i64 %a, %b
  %2 = shl i64 %1, 4
  %3 = sub i64 0, %2
  %4 = ashr i64 %3, 2
  %5 = lshr i64 %4, 56
  %6 = xor i64 %5, 15
  %7 = and i64 %6, 252
  %8 = or i64 %7, 1
  %9 = sdiv i64 %4, 7
  %10 = srem i64 %4, 7
  %11 = add i64 %8, %9
  %12 = add i64 %11, %10
  ret i64 %12
}

; The two values change places on each turn, so both phis must act at once.
define internal i64 @swapped(i64 %turns) {
start:
  br label %"the loop"
"the loop":
  %x = phi i64 [ 1, %start ], [ %y, %"the loop" ]
  %y = phi i64 [ 2, %start ], [ %x, %"the loop" ]
  %i = phi i64 [ 0, %start ], [ %next, %"the loop" ]
  %next = add nsw i64 %i, 1
  %more = icmp ult i64 %next, %turns
  br i1 %more, label %"the loop", label %done
done:
  ret i64 %y
never:
  unreachable
}

define i64 @main(i64 %argc, i8** %argv) {
  %s = load i8*, i8** @view
  call void @print_string(i8* %s)
  %link = getelementptr %node, %node* @first, i32 0, i32 2
  %other = load %node*, %node** %link
  %small = getelementptr inbounds %node, %node* %other, i32 0, i32 1
  %byte = load i8, i8* %small, align 1
  %signed = sext i8 %byte to i64
  %unsigned = zext i8 %byte to i64
  %is_last = icmp eq %node* %other, @last
  %chosen = select i1 %is_last, i64 %unsigned, i64 %signed
  call void @print_int(i64 %chosen)
  call void @print_int(i64 %signed)

  ; A pointer is still good after it has been kept as a number.
  %at = load i64*, i64** @middle
  %words = call i64* @oat_malloc(i64 8)
  %number = ptrtoint i64* %at to i64
  %moved = add i64 %number, 8
  store i64 %moved, i64* %words
  %slot = bitcast i64* %words to i64**
  %back = load i64*, i64** %slot
  %six = load i64, i64* %back

  %f = load i64 (i64, i64)*, i64 (i64, i64)** @action
  %mixed = call i64 %f(i64 %six, i64 5)
  call void @print_int(i64 %mixed)
  %room = alloca i32, i64 %six
  %narrow = trunc i64 4294967297 to i32
  store i32 %narrow, i32* %room
  %result = call i64 @swapped(i64 4)
  ret i64 %result
}
; test
; stdout = "a\"b\\\n255-1223"
; exit = 1
; end
