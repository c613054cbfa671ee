% Heap order, ranks and the stored size, as further assertions on the exports of heap.pl.

:- prop valid/1 # "No key is below its parent's, the ranks lean left, and the size is right.".
valid(sized(Size, T)) :- measured(T, _, Size).

measured(void, 0, 0).
measured(fork(Rank, K, L, R), Rank, Size) :-
    at_least(L, K),
    at_least(R, K),
    measured(L, RankL, SizeL),
    measured(R, RankR, SizeR),
    RankL >= RankR,
    Rank =:= RankR + 1,
    Size is SizeL + SizeR + 1.

at_least(void, _).
at_least(fork(_, K, _, _), Parent) :- K >= Parent.

:- exit heap_new(H) => valid(H).
:- entry heap_insert(_, H0, _) : valid(H0).
:- exit heap_insert(_, _, H) => valid(H).
:- entry heap_delete_min(H0, _, _) : valid(H0).
:- exit heap_delete_min(_, _, H) => valid(H).
:- entry heap_merge(H1, H2, _) : (valid(H1), valid(H2)).
:- exit heap_merge(_, _, H) => valid(H).
:- entry heap_lookup(_, H) : valid(H).
:- entry heap_peek(H, _) : valid(H).
:- entry heap_size(H, _) : valid(H).
:- entry heap_to_list(H, _) : valid(H).
