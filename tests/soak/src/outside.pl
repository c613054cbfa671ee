% The hostile world around the generated libraries. Every hidden term that reaches it, by any
% route, is handed back to each library's checks: as it is, and with its holes filled.
:- module(outside,
    [scenario/1, inspect/1, keep/1, keep_atom/1, fetch/1, spoil/1, watch/2, adopt/1, disguise/2],
    [hiord]).

:- multifile probe/1.       % probe(P): P is a closure that checks its argument
:- multifile filler/1.      % filler(X): X is worth putting into a hole
:- multifile private_goal/1.    % private_goal(G): G names a library's private predicate
:- dynamic kept/1, answers_left/1.

:- meta_predicate scenario(goal).
scenario(Goal) :-
    retractall(answers_left(_)),
    assertz(answers_left(3)),
    catch(intercept(some_answers(Goal), signal(X), inspect(X)), Ball, caught(Ball)),
    nl.

some_answers(Goal) :-
    call(Goal),
    write(' yes'),
    retract(answers_left(N)),
    Left is N - 1,
    assertz(answers_left(Left)),
    Left =:= 0,
    !.
some_answers(_).

caught(Ball) :-
    write(' threw'),
    ( Ball = error(Formal, Context) -> inspect(Formal), search(Context, 4) ; inspect(Ball) ).

inspect(X) :- \+ \+ ( show(X), ( is_hidden(X) -> true ; probes(X) ), search(X, 6) ).

keep(X) :- inspect(X), asserta(kept(X)).

% Its summary shows no call out, and yet it keeps hidden atoms.
keep_atom(X) :- atom(X), asserta(kept(X)).

% The two terms that were kept last, and then junk.
fetch(X) :- findall(Y, kept(Y), Ys), ( Ys = [X|_] ; Ys = [_, X|_] ; X = junk ).

% Fills the holes of a term, well or badly.
spoil(X) :- term_variables(X, Holes), ( Filler = 1 ; Filler = junk ), fill(Holes, Filler).

% As a closure, it looks at a variable that the caller has by another way.
watch(Variable, _) :- inspect(Variable).

:- meta_predicate adopt(pred(1)).
adopt(Closure) :- inspect(closure(Closure)).

% The same term, by a way that no analysis follows.
disguise(X, Y) :- atom_codes(Name, "="), Goal =.. [Name, X, Y], call(Goal).

% Variables print by their order, since their addresses differ between configurations.
show(X) :-
    write(' '),
    (   cyclic_term(X) -> write(cyclic)
    ;   \+ \+ ( term_variables(X, Holes), number_holes(Holes, 0), writeq(X) )
    ).

number_holes([], _).
number_holes([hole(N)|Holes], N) :- M is N + 1, number_holes(Holes, M).

is_hidden(X) :- nonvar(X), catch((functor(X, _, _), fail), error(permission_error(_, _, _), _), true).

search(X, Depth) :-
    (   ( var(X) ; Depth =:= 0 ) -> true
    ;   is_hidden(X) -> hand_back(X)
    ;   X = closure(Closure) -> run_closure(Closure)
    ;   X =.. [_|Args], Below is Depth - 1, search_all(Args, Below)
    ).

search_all([], _).
search_all([X|Xs], Depth) :- search(X, Depth), search_all(Xs, Depth).

% With one argument more, a closure's name may mean another predicate.
run_closure(Closure) :-
    (   ( true ; X = junk ; private_goal(X) ),
        catch(( call(Closure, X) ; call(Closure, X, _) ), error(_, _), fail),
        X \== junk,
        inspect(X),
        fail
    ;   true
    ).

% A node that passed with one filler must not be remembered as good with the next.
hand_back(X) :-
    probes(X),
    term_variables(X, Holes),
    (   Holes = [_|_],
        ( catch(filler(Filler), _, fail) ; Filler = X ; Filler = junk ),
        fill(Holes, Filler),
        probes(X),
        fail
    ;   true
    ).

fill([], _).
fill([Filler|Holes], Filler) :- fill(Holes, Filler).

probes(X) :-
    (   probe(P),
        catch((call(P, X) -> write(+) ; write(?)), _, write(-)),
        fail
    ;   true
    ).
