% Lambda expressions: Params>>Goal, or {Shared}/Params>>Goal. Each call works on a copy of the
% expression, in which only the variables of Shared are the same.
:- module(yall, [(>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8], [assertions]).
:- use_module(library(error), [domain_error/2, must_be/2]).

:- pred >>(Params, _) : nonvar(Params).
:- meta_predicate >>(?, goal).
>>(Params, Goal) :- run(Params, Goal, []).

:- pred >>(Params, _, _) : nonvar(Params).
:- meta_predicate >>(?, goal, ?).
>>(Params, Goal, A) :- run(Params, Goal, [A]).

:- pred >>(Params, _, _, _) : nonvar(Params).
:- meta_predicate >>(?, goal, ?, ?).
>>(Params, Goal, A, B) :- run(Params, Goal, [A, B]).

:- pred >>(Params, _, _, _, _) : nonvar(Params).
:- meta_predicate >>(?, goal, ?, ?, ?).
>>(Params, Goal, A, B, C) :- run(Params, Goal, [A, B, C]).

:- pred >>(Params, _, _, _, _, _) : nonvar(Params).
:- meta_predicate >>(?, goal, ?, ?, ?, ?).
>>(Params, Goal, A, B, C, D) :- run(Params, Goal, [A, B, C, D]).

:- pred >>(Params, _, _, _, _, _, _) : nonvar(Params).
:- meta_predicate >>(?, goal, ?, ?, ?, ?, ?).
>>(Params, Goal, A, B, C, D, E) :- run(Params, Goal, [A, B, C, D, E]).

:- pred >>(Params, _, _, _, _, _, _, _) : nonvar(Params).
:- meta_predicate >>(?, goal, ?, ?, ?, ?, ?, ?).
>>(Params, Goal, A, B, C, D, E, F) :- run(Params, Goal, [A, B, C, D, E, F]).

run(Params, Goal, Arguments) :-
    (   nonvar(Params), Params = Shared/List
    ->  copy_term(Shared/List-Goal, Shared/Formals-Body)
    ;   copy_term(Params-Goal, Formals-Body)
    ),
    must_be(list, Formals),
    (   is_longer(Formals, Arguments)
    ->  domain_error(lambda_parameters, Params>>Goal)
    ;   bind(Formals, Arguments, Further), call_with(Further, Body)
    ).

is_longer([_|Formals], Arguments) :- ( Arguments = [_|Rest] -> is_longer(Formals, Rest) ; true ).

bind([], Further, Further).
bind([Argument|Formals], [Argument|Arguments], Further) :- bind(Formals, Arguments, Further).

call_with([], Body) :- call(Body).
call_with([A], Body) :- !, call(Body, A).
call_with([A, B], Body) :- !, call(Body, A, B).
call_with([A, B, C], Body) :- !, call(Body, A, B, C).
call_with([A, B, C, D], Body) :- !, call(Body, A, B, C, D).
call_with([A, B, C, D, E], Body) :- !, call(Body, A, B, C, D, E).
call_with([A, B, C, D, E, F], Body) :- !, call(Body, A, B, C, D, E, F).
