%Point = type { i64 }
%Pixel = type { i64, i1 }

define %Point* @oat.make() #0 {
entry:
  %pixel.addr = alloca %Pixel*
  %call.1 = call i8* @heap.new(i64 16)
  %cast.2 = bitcast i8* %call.1 to %Pixel*
  %ptr.3 = getelementptr %Pixel, %Pixel* %cast.2, i32 0, i32 1
  store i1 1, i1* %ptr.3
  %ptr.4 = getelementptr %Pixel, %Pixel* %cast.2, i32 0, i32 0
  store i64 1, i64* %ptr.4
  store %Pixel* %cast.2, %Pixel** %pixel.addr
  %pixel.5 = load %Pixel*, %Pixel** %pixel.addr
  %ptr.6 = getelementptr %Pixel, %Pixel* %pixel.5, i32 0, i32 0
  store i64 2, i64* %ptr.6
  %pixel.7 = load %Pixel*, %Pixel** %pixel.addr
  %cast.8 = bitcast %Pixel* %pixel.7 to %Point*
  ret %Point* %cast.8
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
declare noalias nonnull i64* @oat_malloc(i64) nounwind inaccessiblememonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
