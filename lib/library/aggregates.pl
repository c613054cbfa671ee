% Collecting the answers of a goal.
:- module(aggregates, [findall/3, findall/4, findnsols/4, findnsols/5], [assertions]).
:- reexport(engine(prelude), [bagof/3, setof/3, (^)/2]).

% Collects the first Limit answers, or as many as there are.
:- pred findnsols(Limit, _, Goal, Answers) : (nonvar(Limit), nonvar(Goal)) => list(Answers).
:- meta_predicate findnsols(?, ?, goal, ?).
findnsols(Limit, Template, Goal, Answers) :- findnsols(Limit, Template, Goal, Answers, []).

:- pred findnsols(Limit, _, Goal, _, _) : (nonvar(Limit), nonvar(Goal)).
:- meta_predicate findnsols(?, ?, goal, ?, ?).
findnsols(Limit, Template, Goal, Answers, Tail) :-
    (   Limit > 0
    ->  '$new_counter'(Counter),
        findall(Template, limited(Goal, Counter, Limit), Answers, Tail)
    ;   Answers = Tail
    ).

limited(Goal, Counter, Limit) :-
    call(Goal),
    '$bump_counter'(Counter, Count),
    ( Count >= Limit -> ! ; true ).
