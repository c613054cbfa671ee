% Sets of intervals From-To, as AVL trees whose nodes store their height and the greatest end below
% them. A missing bound is an unbound variable, and the measures are passed up.
:- module(interval_tree, [new/1, insert/3, peek/2], [assertions]).

:- hide none/0, span/5.

:- prop intervals/1.
intervals(T) :- intervals(T, _, _, _, _).

intervals(none, _, _, 0, 0).
intervals(span(I, Height, End, L, R), Low, High, Height, End) :-
    interval(I),
    ( var(Low) -> true ; Low @< I ),
    ( var(High) -> true ; I @< High ),
    intervals(L, Low, I, HeightL, EndL),
    intervals(R, I, High, HeightR, EndR),
    abs(HeightL - HeightR) =< 1,
    Height =:= max(HeightL, HeightR) + 1,
    arg(2, I, To),
    End =:= max(To, max(EndL, EndR)).

:- prop interval/1.
interval(From-To) :- integer(From), integer(To), 0 =< From, From =< To.

:- pred new(T) => intervals(T).
new(none).

:- pred peek(T, I) : intervals(T) => interval(I).
peek(span(I, _, _, _, _), I).

:- pred insert(I, T0, T) : (interval(I), intervals(T0)) => intervals(T).
insert(I, T0, T) :- add(T0, I, T).

add(none, I, T) :- node(I, none, none, T).
add(span(J, Height, End, L, R), I, T) :-
    (   I @< J -> add(L, I, L1), balance(J, L1, R, T)
    ;   I @> J -> add(R, I, R1), balance(J, L, R1, T)
    ;   T = span(J, Height, End, L, R)
    ).

balance(I, L, R, T) :-
    lean(L, R, Lean),
    (   Lean > 1
    ->  L = span(J, _, _, A, B),
        ( lean(A, B, -1) -> rotate_left(J, A, B, L1) ; L1 = L ),
        rotate_right(I, L1, R, T)
    ;   Lean < -1
    ->  R = span(J, _, _, A, B),
        ( lean(A, B, 1) -> rotate_right(J, A, B, R1) ; R1 = R ),
        rotate_left(I, L, R1, T)
    ;   node(I, L, R, T)
    ).

rotate_left(I, A, span(J, _, _, B, C), T) :- node(I, A, B, L), node(J, L, C, T).
rotate_right(J, span(I, _, _, A, B), C, T) :- node(J, B, C, R), node(I, A, R, T).

lean(L, R, Lean) :- measures(L, HeightL, _), measures(R, HeightR, _), Lean is HeightL - HeightR.

node(I, L, R, span(I, Height, End, L, R)) :-
    I = _-To,
    measures(L, HeightL, EndL),
    measures(R, HeightR, EndR),
    Height is max(HeightL, HeightR) + 1,
    End is max(To, max(EndL, EndR)).

measures(none, 0, 0).
measures(span(_, Height, End, _, _), Height, End).
