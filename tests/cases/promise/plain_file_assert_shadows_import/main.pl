% A predicate that an imported plain file asserts hides an earlier import from a computed goal.
:- module(main, [main/0], [assertions]).
:- use_module(r).
:- use_module(a).

main :-
    install,
    Goal = s(X),
    call(Goal),
    catch(check(int(X)), error(assertion_violation(_, _, Property), _), write(Property)),
    nl.
