%array = type { i64, [0 x i64] }
declare i64* @oat_alloc_array(i64)

define void @set(%array* %a, i64 %i) {
  %item = getelementptr %array, %array* %a, i32 0, i32 1, i64 %i
  store i64 7, i64* %item
  ret void
}

define i64 @program() {
  %raw = call i64* @oat_alloc_array(i64 4)
  %a = bitcast i64* %raw to %array*
  call void @set(%array* %a, i64 4)
  ret i64 0
}
