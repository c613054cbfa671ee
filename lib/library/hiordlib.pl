% Higher-order predicates over lists.
:- module(hiordlib, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6,
    foldl/4, foldl/5, foldl/6, foldl/7, foldl/8, foldr/4, filter/3, partition/4, minimum/3
], [assertions]).

% Calls the closure on the items at each position of the lists.
:- pred maplist(Closure, Xs) : cgoal(Closure) => list(Xs).
:- meta_predicate maplist(pred(1), ?).
maplist(Closure, Xs) :- map(Xs, Closure).

map([], _).
map([X|Xs], Closure) :-
    call(Closure, X),
    map(Xs, Closure).

:- pred maplist(Closure, Xs, Ys) : cgoal(Closure) => (list(Xs), list(Ys)).
:- meta_predicate maplist(pred(2), ?, ?).
maplist(Closure, Xs, Ys) :- map(Xs, Ys, Closure).

map([], [], _).
map([X|Xs], [Y|Ys], Closure) :-
    call(Closure, X, Y),
    map(Xs, Ys, Closure).

:- pred maplist(Closure, Xs, Ys, Zs) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs)).
:- meta_predicate maplist(pred(3), ?, ?, ?).
maplist(Closure, Xs, Ys, Zs) :- map(Xs, Ys, Zs, Closure).

map([], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], Closure) :-
    call(Closure, X, Y, Z),
    map(Xs, Ys, Zs, Closure).

:- pred maplist(Closure, Xs, Ys, Zs, Us) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us)).
:- meta_predicate maplist(pred(4), ?, ?, ?, ?).
maplist(Closure, Xs, Ys, Zs, Us) :- map(Xs, Ys, Zs, Us, Closure).

map([], [], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Closure) :-
    call(Closure, X, Y, Z, U),
    map(Xs, Ys, Zs, Us, Closure).

:- pred maplist(Closure, Xs, Ys, Zs, Us, Vs) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us), list(Vs)).
:- meta_predicate maplist(pred(5), ?, ?, ?, ?, ?).
maplist(Closure, Xs, Ys, Zs, Us, Vs) :- map(Xs, Ys, Zs, Us, Vs, Closure).

map([], [], [], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], Closure) :-
    call(Closure, X, Y, Z, U, V),
    map(Xs, Ys, Zs, Us, Vs, Closure).

% Folds the closure over the items at each position, from the left, with an accumulator.
:- pred foldl(Closure, Xs, _, _) : cgoal(Closure) => list(Xs).
:- meta_predicate foldl(pred(3), ?, ?, ?).
foldl(Closure, Xs, Start, End) :- fold(Xs, Closure, Start, End).

fold([], _, End, End).
fold([X|Xs], Closure, Start, End) :-
    call(Closure, X, Start, Next),
    fold(Xs, Closure, Next, End).

:- pred foldl(Closure, Xs, Ys, _, _) : cgoal(Closure) => (list(Xs), list(Ys)).
:- meta_predicate foldl(pred(4), ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Start, End) :- fold(Xs, Ys, Closure, Start, End).

fold([], [], _, End, End).
fold([X|Xs], [Y|Ys], Closure, Start, End) :-
    call(Closure, X, Y, Start, Next),
    fold(Xs, Ys, Closure, Next, End).

:- pred foldl(Closure, Xs, Ys, Zs, _, _) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs)).
:- meta_predicate foldl(pred(5), ?, ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Zs, Start, End) :- fold(Xs, Ys, Zs, Closure, Start, End).

fold([], [], [], _, End, End).
fold([X|Xs], [Y|Ys], [Z|Zs], Closure, Start, End) :-
    call(Closure, X, Y, Z, Start, Next),
    fold(Xs, Ys, Zs, Closure, Next, End).

:- pred foldl(Closure, Xs, Ys, Zs, Us, _, _) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us)).
:- meta_predicate foldl(pred(6), ?, ?, ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Zs, Us, Start, End) :- fold(Xs, Ys, Zs, Us, Closure, Start, End).

fold([], [], [], [], _, End, End).
fold([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Closure, Start, End) :-
    call(Closure, X, Y, Z, U, Start, Next),
    fold(Xs, Ys, Zs, Us, Closure, Next, End).

:- pred foldl(Closure, Xs, Ys, Zs, Us, Vs, _, _) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us), list(Vs)).
:- meta_predicate foldl(pred(7), ?, ?, ?, ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Zs, Us, Vs, Start, End) :- fold(Xs, Ys, Zs, Us, Vs, Closure, Start, End).

fold([], [], [], [], [], _, End, End).
fold([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], Closure, Start, End) :-
    call(Closure, X, Y, Z, U, V, Start, Next),
    fold(Xs, Ys, Zs, Us, Vs, Closure, Next, End).

% Folds the closure over the items from the right, with an accumulator.
:- pred foldr(Closure, Xs, _, _) : cgoal(Closure) => list(Xs).
:- meta_predicate foldr(pred(3), ?, ?, ?).
foldr(Closure, Xs, Start, End) :- fold_back(Xs, Closure, Start, End).

fold_back([], _, End, End).
fold_back([X|Xs], Closure, Start, End) :-
    fold_back(Xs, Closure, Start, Next),
    call(Closure, X, Next, End).

:- pred filter(Test, Xs, Passed) : cgoal(Test) => (list(Xs), list(Passed)).
:- meta_predicate filter(pred(1), ?, ?).
filter(Test, Xs, Passed) :- split(Xs, Test, Passed, _).

:- pred partition(Test, Xs, Passed, Failed) : cgoal(Test) => (list(Xs), list(Passed), list(Failed)).
:- meta_predicate partition(pred(1), ?, ?, ?).
partition(Test, Xs, Passed, Failed) :- split(Xs, Test, Passed, Failed).

split([], _, [], []).
split([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|Others], split(Xs, Test, Others, Failed)
    ;   Failed = [X|Others], split(Xs, Test, Passed, Others)
    ).

% Finds the least item, where Less tells whether one is less than another. The last of equals wins.
:- pred minimum(Xs, Less, _) : cgoal(Less) => list(Xs).
:- meta_predicate minimum(?, pred(2), ?).
minimum([X|Xs], Less, Least) :- least(Xs, Less, X, Least).

least([], _, Least, Least).
least([X|Xs], Less, Best, Least) :-
    ( call(Less, Best, X) -> Next = Best ; Next = X ),
    least(Xs, Less, Next, Least).
