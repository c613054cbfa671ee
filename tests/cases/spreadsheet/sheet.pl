% Computes the cells of a sheet, each after those that it reads.
:- module(sheet, [computed/2]).
:- use_module(library(lists)).
:- use_module(formula).
:- use_module(store).

computed(Entries, Values) :-
    parsed(Entries, Rules),
    ordered(Rules, [], Ordered),
    empty_store(Empty),
    run_rules(Ordered, Empty, Values).

parsed([], []).
parsed([Cell-Text|Entries], [rule(Cell, Tree, Inputs)|Rules]) :-
    (   formula(Text, Tree) -> references(Tree, Inputs)
    ;   throw(unreadable(Cell))
    ),
    parsed(Entries, Rules).

ordered([], _, []) :- !.
ordered(Rules, Done, [rule(Cell, Tree, Inputs)|Ordered]) :-
    select(rule(Cell, Tree, Inputs), Rules, Rest),
    \+ ( member(Input, Inputs), \+ member(Input, Done) ),
    !,
    ordered(Rest, [Cell|Done], Ordered).
ordered([rule(Cell, _, _)|_], _, _) :-
    throw(circular(Cell)).

run_rules([], Values, Values).
run_rules([rule(Cell, Tree, _)|Rules], Values0, Values) :-
    value(Tree, Values0, Value),
    store(Cell, Value, Values0, Values1),
    run_rules(Rules, Values1, Values).

value(constant(Value), _, Value).
value(reference(Cell), Values, Value) :-
    fetch(Cell, Values, Value).
value(binary(Operator, Left, Right), Values, Value) :-
    value(Left, Values, X),
    value(Right, Values, Y),
    operate(Operator, X, Y, Value).
value(choice(Test, Then, Else), Values, Value) :-
    value(Test, Values, Truth),
    (   Truth =:= 0 -> Branch = Else ; Branch = Then ),
    value(Branch, Values, Value).
value(aggregate(Name, Cells), Values, Value) :-
    fetch_all(Cells, Values, Numbers),
    summary(Name, Numbers, Value).

operate(plus, X, Y, Z) :- Z is X + Y.
operate(minus, X, Y, Z) :- Z is X - Y.
operate(times, X, Y, Z) :- Z is X * Y.
operate(over, X, Y, Z) :- Z is X // Y.
operate(less, X, Y, Z) :- ( X < Y -> Z = 1 ; Z = 0 ).

fetch_all([], _, []).
fetch_all([Cell|Cells], Values, [Number|Numbers]) :-
    fetch(Cell, Values, Number),
    fetch_all(Cells, Values, Numbers).

summary(sum, Numbers, Sum) :-
    total(Numbers, 0, Sum).
summary(mean, Numbers, Mean) :-
    total(Numbers, 0, Sum),
    length(Numbers, Count),
    Mean is Sum // Count.
summary(largest, [First|Numbers], Largest) :-
    largest(Numbers, First, Largest).

total([], Sum, Sum).
total([Number|Numbers], Sum0, Sum) :-
    Sum1 is Sum0 + Number,
    total(Numbers, Sum1, Sum).

largest([], Largest, Largest).
largest([Number|Numbers], Largest0, Largest) :-
    (   Number > Largest0 -> Largest1 = Number ; Largest1 = Largest0 ),
    largest(Numbers, Largest1, Largest).
