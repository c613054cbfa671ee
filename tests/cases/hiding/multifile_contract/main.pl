:- module(main, [main/0], [assertions]).
:- use_module(shapes).

:- multifile area/2.
:- success area(_, Area) => (Area \== 0).
area(circle, 3.14).
area(point, 0).

main :-
    try(report(square(2))), try(report(circle)), try(report(point)), try(area(_, _)),
    try(report(sized(1))), try(report(sized(large))).

:- meta_predicate try(goal).
try(Goal) :-
    catch((Goal, write(ok)), error(assertion_violation(Kind, Module:_, _), _), write(Kind-Module)),
    nl.
