%Cell = type { { i64, [0 x i64] }*, %Cell* }
%place = type { [10 x i8]*, i32, i32 }
@source.name = private constant [10 x i8] c"lists.oat\00"

@at.build.1 = private constant %place { [10 x i8]* @source.name, i32 5, i32 26 }
define internal %Cell* @oat.build(i64 %n.arg) #0 {
entry:
  %n.addr = alloca i64
  %i.addr = alloca i64
  store i64 %n.arg, i64* %n.addr
  %n.3 = load i64, i64* %n.addr
  %cmp.4 = icmp eq i64 %n.3, 0
  br i1 %cmp.4, label %then.1, label %merge.2
then.1:
  ret %Cell* null
merge.2:
  %n.5 = load i64, i64* %n.addr
  %mul.6 = mul i64 %n.5, 1000
  %call.7 = call i64* @oat_make_array(%place* @at.build.1, i64 %mul.6, i64 8, i64 0)
  %cast.8 = bitcast i64* %call.7 to { i64, [0 x i64] }*
  %ptr.9 = getelementptr inbounds { i64, [0 x i64] }, { i64, [0 x i64] }* %cast.8, i32 0, i32 0
  store i64 %mul.6, i64* %ptr.9, !tbaa !4
  store i64 0, i64* %i.addr
  br label %pre.10
pre.10:
  %i.13 = load i64, i64* %i.addr
  %cmp.14 = icmp slt i64 %i.13, %mul.6
  br i1 %cmp.14, label %body.11, label %post.12
body.11:
  %n.15 = load i64, i64* %n.addr
  %ptr.16 = getelementptr inbounds { i64, [0 x i64] }, { i64, [0 x i64] }* %cast.8, i32 0, i32 1, i64 %i.13
  store i64 %n.15, i64* %ptr.16, !tbaa !264158
  %add.17 = add i64 %i.13, 1
  store i64 %add.17, i64* %i.addr
  br label %pre.10
post.12:
  %n.18 = load i64, i64* %n.addr
  %sub.19 = sub i64 %n.18, 1
  %call.20 = call %Cell* @oat.build(i64 %sub.19)
  %cast.21 = bitcast [64 x i8*]* @oat_runs to i8**
  %run.22 = getelementptr i8*, i8** %cast.21, i64 6
  %run.23 = getelementptr i8*, i8** %cast.21, i64 7
  %free.26 = load i8*, i8** %run.22, !tbaa !6
  %free.27 = load i8*, i8** %run.23, !tbaa !6
  %cmp.28 = icmp eq i8* %free.26, %free.27
  br i1 %cmp.28, label %refill.24, label %take.25
refill.24:
  call void @oat_refill(i64 3)
  br label %take.25
take.25:
  call void asm sideeffect "", "r"(i64* %call.7) nounwind inaccessiblememonly
  call void asm sideeffect "", "r"(%Cell* %call.20) nounwind inaccessiblememonly
  %cell.29 = load i8*, i8** %run.22, !tbaa !6
  %rest.30 = getelementptr i8, i8* %cell.29, i64 16
  store i8* %rest.30, i8** %run.22, !tbaa !6
  %object.31 = call i8* asm "", "=r,0"(i8* %cell.29) nounwind readnone willreturn
  %cast.32 = bitcast i8* %object.31 to %Cell*
  %ptr.33 = getelementptr inbounds %Cell, %Cell* %cast.32, i32 0, i32 0
  store { i64, [0 x i64] }* %cast.8, { i64, [0 x i64] }** %ptr.33, !tbaa !732690
  %ptr.34 = getelementptr inbounds %Cell, %Cell* %cast.32, i32 0, i32 1
  store %Cell* %call.20, %Cell** %ptr.34, !tbaa !486352
  ret %Cell* %cast.32
}

@at.total.1 = private constant %place { [10 x i8]* @source.name, i32 8, i32 35 }
@name.total.2 = private constant [6 x i8] c"total\00"
define internal i64 @oat.total(%Cell* %list.arg, i64 %calls.left.arg) nounwind {
entry:
  %list.addr = alloca %Cell*
  %cell.addr = alloca %Cell*
  store %Cell* %list.arg, %Cell** %list.addr
  %list.3 = load %Cell*, %Cell** %list.addr
  %cmp.4 = icmp ne %Cell* %list.3, null
  br i1 %cmp.4, label %then.1, label %merge.2
then.1:
  store %Cell* %list.3, %Cell** %cell.addr
  %cell.5 = load %Cell*, %Cell** %cell.addr
  %ptr.6 = getelementptr inbounds %Cell, %Cell* %cell.5, i32 0, i32 0
  %data.7 = load { i64, [0 x i64] }*, { i64, [0 x i64] }** %ptr.6, !tbaa !732690
  %ptr.8 = getelementptr inbounds { i64, [0 x i64] }, { i64, [0 x i64] }* %data.7, i32 0, i32 0
  %length.9 = load i64, i64* %ptr.8, !tbaa !4, !range !1
  %cmp.10 = icmp ult i64 999, %length.9
  br i1 %cmp.10, label %ok.12, label %fault.11
fault.11:
  call void @oat_index_fault(%place* @at.total.1, i64 999, i64 %length.9)
  unreachable
ok.12:
  %ptr.13 = getelementptr inbounds { i64, [0 x i64] }, { i64, [0 x i64] }* %data.7, i32 0, i32 1, i64 999
  %item.14 = load i64, i64* %ptr.13, !tbaa !264158
  %cell.15 = load %Cell*, %Cell** %cell.addr
  %ptr.16 = getelementptr inbounds %Cell, %Cell* %cell.15, i32 0, i32 1
  %next.17 = load %Cell*, %Cell** %ptr.16, !tbaa !486352
  %sub.18 = sub i64 %calls.left.arg, 1
  %cmp.21 = icmp eq i64 %sub.18, 0
  br i1 %cmp.21, label %overflow.19, label %deeper.20
overflow.19:
  call void @oat_too_many_calls(i8* bitcast ([6 x i8]* @name.total.2 to i8*))
  unreachable
deeper.20:
  %call.22 = call i64 @oat.total(%Cell* %next.17, i64 %sub.18)
  %add.23 = add i64 %item.14, %call.22
  ret i64 %add.23
merge.2:
  ret i64 0
}

define i64 @program(i64 %argc.arg, { i64, [0 x i8*] }* %argv.arg) #0 {
entry:
  %argc.addr = alloca i64
  %argv.addr = alloca { i64, [0 x i8*] }*
  %sum.addr = alloca i64
  %round.addr = alloca i64
  store i64 %argc.arg, i64* %argc.addr
  store { i64, [0 x i8*] }* %argv.arg, { i64, [0 x i8*] }** %argv.addr
  store i64 0, i64* %sum.addr
  store i64 0, i64* %round.addr
  br label %pre.1
pre.1:
  %round.4 = load i64, i64* %round.addr
  %cmp.5 = icmp slt i64 %round.4, 600
  br i1 %cmp.5, label %body.2, label %post.3
body.2:
  %sum.6 = load i64, i64* %sum.addr
  %argc.7 = load i64, i64* %argc.addr
  %mul.8 = mul i64 20, %argc.7
  %call.9 = call %Cell* @oat.build(i64 %mul.8)
  %call.10 = call i64 @oat.total(%Cell* %call.9, i64 10000000)
  %add.11 = add i64 %sum.6, %call.10
  store i64 %add.11, i64* %sum.addr
  %round.12 = load i64, i64* %round.addr
  %add.13 = add i64 %round.12, 1
  store i64 %add.13, i64* %round.addr
  br label %pre.1
post.3:
  %sum.14 = load i64, i64* %sum.addr
  call void @print_int(i64 %sum.14)
  ret i64 0
}

@heap.roots = private constant [0 x { i8*, i64 }] []
@oat_description = global { i8*, i64, i8* } { i8* bitcast ([0 x { i8*, i64 }]* @heap.roots to i8*), i64 0, i8* null }
@oat_runs = external dso_local global [64 x i8*]
declare void @print_int(i64) nounwind inaccessiblememonly
declare void @oat_index_fault(%place*, i64, i64) cold noreturn nounwind inaccessiblemem_or_argmemonly
declare void @oat_refill(i64) cold nounwind
declare noalias nonnull i64* @oat_make_array(%place*, i64, i64, i64) nounwind
declare void @oat_too_many_calls(i8*) cold noreturn nounwind inaccessiblemem_or_argmemonly
attributes #0 = { nounwind "disable-tail-calls"="true" }
!0 = !{!"oat"}
!1 = !{i64 0, i64 1152921504606846976}
!4 = !{!5, !5, i64 0}
!5 = !{!"length", !0, i64 0}
!6 = !{!7, !7, i64 0}
!7 = !{!"allocator", !0, i64 0}
!264158 = !{!264159, !264159, i64 0}
!264159 = !{!"array item 264158", !0, i64 0}
!354942 = !{!354943, !354943, i64 0}
!354943 = !{!"array item 354942", !0, i64 0}
!486352 = !{!486353, !486353, i64 0}
!486353 = !{!"field next 486352", !0, i64 0}
!732690 = !{!732691, !732691, i64 0}
!732691 = !{!"field data 732690", !0, i64 0}
