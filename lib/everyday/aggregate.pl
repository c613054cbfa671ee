% Counting, adding up and comparing the answers of a goal.
%
% An operation is count, sum(E), max(E), min(E), max(N, Witness), min(N, Witness), bag(T) or set(T),
% or any other compound term whose arguments are those.
:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4], [assertions]).
:- use_module(library(error)).
:- use_module(library(pairs), [pairs_values/2]).

% Aggregates all the answers. Without any, max and min fail.
:- pred aggregate_all(Operation, _, _) : nonvar(Operation).
:- meta_predicate aggregate_all(?, goal, ?).
aggregate_all(Operation, Goal, Result) :-
    (   Operation == count
    ->  '$new_counter'(Counter),
        \+ ( call(Goal), '$bump_counter'(Counter, _), fail ),
        '$bump_counter'(Counter, Next),
        Result is Next - 1
    ;   template(Operation, Template),
        findall(Template, Goal, Answers),
        combine(Operation, Answers, Result)
    ).

% Answers that agree in Discriminator and in the operation's terms count once.
:- pred aggregate_all(Operation, _, _, _) : nonvar(Operation).
:- meta_predicate aggregate_all(?, ?, goal, ?).
aggregate_all(Operation, Discriminator, Goal, Result) :-
    template(Operation, Template),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Answers),
    combine(Operation, Answers, Result).

% As bagof/3 does, it gives a result for each binding of the goal's free variables, and takes ^.
:- pred aggregate(Operation, _, _) : nonvar(Operation).
:- meta_predicate aggregate(?, ^, ?).
aggregate(Operation, Goal, Result) :-
    template(Operation, Template),
    bagof(Template, Goal, Answers),
    combine(Operation, Answers, Result).

:- pred aggregate(Operation, _, _, _) : nonvar(Operation).
:- meta_predicate aggregate(?, ?, ^, ?).
aggregate(Operation, Discriminator, Goal, Result) :-
    template(Operation, Template),
    setof(Discriminator-Template, Goal, Distinct),
    pairs_values(Distinct, Answers),
    combine(Operation, Answers, Result).

% Template is what the operation needs of each answer.
template(Operation, Template) :-
    (   var(Operation) -> instantiation_error(Operation)
    ;   operand(Operation, Operand) -> Template = Operand
    ;   compound(Operation) -> Operation =.. [_|Operations], operands(Operations, Template)
    ;   domain_error(aggregate_template, Operation)
    ).

operand(count, 1).
operand(sum(Expression), Expression).
operand(max(Expression), Expression).
operand(min(Expression), Expression).
operand(max(Number, Witness), Number-Witness).
operand(min(Number, Witness), Number-Witness).
operand(bag(Term), Term).
operand(set(Term), Term).

operands([], []).
operands([Operation|Operations], [Operand|Operands]) :-
    (   var(Operation) -> instantiation_error(Operation)
    ;   operand(Operation, Operand) -> operands(Operations, Operands)
    ;   domain_error(aggregate_template, Operation)
    ).

combine(Operation, Answers, Result) :-
    (   operand(Operation, _)
    ->  result(Operation, Answers, Found), !, Result = Found
    ;   Operation =.. [Name|Operations],
        results(Operations, Answers, Results),
        Result =.. [Name|Results]
    ).

results([], _, []).
results([Operation|Operations], Rows, [Result|Results]) :-
    first_column(Rows, Column, Rest),
    result(Operation, Column, Result), !,
    results(Operations, Rest, Results).

first_column([], [], []).
first_column([[First|Row]|Rows], [First|Column], [Row|Rest]) :- first_column(Rows, Column, Rest).

result(count, Answers, Count) :- length(Answers, Count).
result(sum(_), Expressions, Sum) :- fold(Expressions, sum, 0, Sum).
result(max(_), [First|Rest], Max) :- Start is First, fold(Rest, max, Start, Max).
result(min(_), [First|Rest], Min) :- Start is First, fold(Rest, min, Start, Min).
result(max(_, _), [First|Rest], max(Max, Witness)) :- best([First|Rest], max, First, Max-Witness).
result(min(_, _), [First|Rest], min(Min, Witness)) :- best([First|Rest], min, First, Min-Witness).
result(bag(_), Bag, Bag).
result(set(_), Bag, Set) :- sort(Bag, Set).

fold([], _, Value, Value).
fold([Expression|Expressions], Name, SoFar, Value) :-
    step(Name, SoFar, Expression, Next),
    fold(Expressions, Name, Next, Value).

step(sum, SoFar, Expression, Next) :- Next is SoFar + Expression.
step(max, SoFar, Expression, Next) :- Next is max(SoFar, Expression).
step(min, SoFar, Expression, Next) :- Next is min(SoFar, Expression).

% The first of equals wins.
best([], _, Best, Best).
best([Number-Witness|Pairs], Name, Record-Holder, Best) :-
    must_be(number, Number),
    ( beats(Name, Number, Record) -> Next = Number-Witness ; Next = Record-Holder ),
    best(Pairs, Name, Next, Best).

beats(max, Number, Record) :- Number > Record.
beats(min, Number, Record) :- Number < Record.
