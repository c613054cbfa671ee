% Calling a closure on the items of lists.
:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7,
    foldl/4, foldl/5, foldl/6, foldl/7, scanl/4,
    include/3, exclude/3, partition/4, partition/5, convlist/3
], [assertions]).
:- use_module(library(error), [domain_error/2, instantiation_error/1]).
:- use_module(library(hiordlib)).

% Calls the closure on the items at each position of the lists.
:- pred maplist(Closure, Xs) : cgoal(Closure) => list(Xs).
:- meta_predicate maplist(pred(1), ?).
maplist(Closure, Xs) :- hiordlib:maplist(Closure, Xs).

:- pred maplist(Closure, Xs, Ys) : cgoal(Closure) => (list(Xs), list(Ys)).
:- meta_predicate maplist(pred(2), ?, ?).
maplist(Closure, Xs, Ys) :- hiordlib:maplist(Closure, Xs, Ys).

:- pred maplist(Closure, Xs, Ys, Zs) : cgoal(Closure) => (list(Xs), list(Ys), list(Zs)).
:- meta_predicate maplist(pred(3), ?, ?, ?).
maplist(Closure, Xs, Ys, Zs) :- hiordlib:maplist(Closure, Xs, Ys, Zs).

:- pred maplist(Closure, Xs, Ys, Zs, Us) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us)).
:- meta_predicate maplist(pred(4), ?, ?, ?, ?).
maplist(Closure, Xs, Ys, Zs, Us) :- hiordlib:maplist(Closure, Xs, Ys, Zs, Us).

:- pred maplist(Closure, Xs, Ys, Zs, Us, Vs) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us), list(Vs)).
:- meta_predicate maplist(pred(5), ?, ?, ?, ?, ?).
maplist(Closure, Xs, Ys, Zs, Us, Vs) :- hiordlib:maplist(Closure, Xs, Ys, Zs, Us, Vs).

:- pred maplist(Closure, Xs, Ys, Zs, Us, Vs, Ws) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us), list(Vs), list(Ws)).
:- meta_predicate maplist(pred(6), ?, ?, ?, ?, ?, ?).
maplist(Closure, Xs, Ys, Zs, Us, Vs, Ws) :- map(Xs, Ys, Zs, Us, Vs, Ws, Closure).

map([], [], [], [], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], [W|Ws], Closure) :-
    call(Closure, X, Y, Z, U, V, W),
    map(Xs, Ys, Zs, Us, Vs, Ws, Closure).

% Folds the closure over the items at each position, from the left, with an accumulator.
:- pred foldl(Closure, Xs, _, _) : cgoal(Closure) => list(Xs).
:- meta_predicate foldl(pred(3), ?, ?, ?).
foldl(Closure, Xs, Start, End) :- hiordlib:foldl(Closure, Xs, Start, End).

:- pred foldl(Closure, Xs, Ys, _, _) : cgoal(Closure) => (list(Xs), list(Ys)).
:- meta_predicate foldl(pred(4), ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Start, End) :- hiordlib:foldl(Closure, Xs, Ys, Start, End).

:- pred foldl(Closure, Xs, Ys, Zs, _, _) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs)).
:- meta_predicate foldl(pred(5), ?, ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Zs, Start, End) :- hiordlib:foldl(Closure, Xs, Ys, Zs, Start, End).

:- pred foldl(Closure, Xs, Ys, Zs, Us, _, _) : cgoal(Closure)
    => (list(Xs), list(Ys), list(Zs), list(Us)).
:- meta_predicate foldl(pred(6), ?, ?, ?, ?, ?, ?).
foldl(Closure, Xs, Ys, Zs, Us, Start, End) :- hiordlib:foldl(Closure, Xs, Ys, Zs, Us, Start, End).

% As foldl/4, but it gives each value of the accumulator, from Start on.
:- pred scanl(Closure, Xs, _, Values) : cgoal(Closure) => (list(Xs), list(Values)).
:- meta_predicate scanl(pred(3), ?, ?, ?).
scanl(Closure, Xs, Start, [Start|Values]) :- scan(Xs, Closure, Start, Values).

scan([], _, _, []).
scan([X|Xs], Closure, Start, [Next|Values]) :-
    call(Closure, X, Start, Next),
    scan(Xs, Closure, Next, Values).

:- pred include(Test, Xs, Passed) : cgoal(Test) => (list(Xs), list(Passed)).
:- meta_predicate include(pred(1), ?, ?).
include(Test, Xs, Passed) :- filter(Test, Xs, Passed).

:- pred exclude(Test, Xs, Failed) : cgoal(Test) => (list(Xs), list(Failed)).
:- meta_predicate exclude(pred(1), ?, ?).
exclude(Test, Xs, Failed) :- hiordlib:partition(Test, Xs, _, Failed).

:- pred partition(Test, Xs, Passed, Failed) : cgoal(Test) => (list(Xs), list(Passed), list(Failed)).
:- meta_predicate partition(pred(1), ?, ?, ?).
partition(Test, Xs, Passed, Failed) :- hiordlib:partition(Test, Xs, Passed, Failed).

% Splits the items by the order that the closure gives for each: <, = or >.
:- pred partition(Compare, Xs, Less, Equal, Greater) : cgoal(Compare)
    => (list(Xs), list(Less), list(Equal), list(Greater)).
:- meta_predicate partition(pred(2), ?, ?, ?, ?).
partition(Compare, Xs, Less, Equal, Greater) :- split(Xs, Compare, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order == (<) -> Less = [X|Rest], split(Xs, Compare, Rest, Equal, Greater)
    ;   Order == (=) -> Equal = [X|Rest], split(Xs, Compare, Less, Rest, Greater)
    ;   Order == (>) -> Greater = [X|Rest], split(Xs, Compare, Less, Equal, Rest)
    ;   var(Order) -> instantiation_error(Order)
    ;   domain_error(order, Order)
    ).

% As maplist/3, but it leaves out the items on which the closure fails.
:- pred convlist(Closure, Xs, Ys) : cgoal(Closure) => (list(Xs), list(Ys)).
:- meta_predicate convlist(pred(2), ?, ?).
convlist(Closure, Xs, Ys) :- convert(Xs, Closure, Ys).

convert([], _, []).
convert([X|Xs], Closure, Ys) :-
    ( call(Closure, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ),
    convert(Xs, Closure, Rest).
