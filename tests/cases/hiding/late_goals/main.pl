:- module(main, [main/0], [dynamic, hiord]).
:- use_module(store).

main :-
    by_fact, retract(hook(A)), try(A),
    by_rule, hook(B), try(B),
    by_call(C), try(C),
    by_output(D), try(D),
    by_pattern(E), try(E).

try(Closure) :-
    call(Closure, Box),
    catch(side(Box, Outcome), error(assertion_violation(Outcome, _, _), _), true),
    write(Outcome), nl.
