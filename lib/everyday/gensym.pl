% Numbered atoms.
:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1], [assertions, datafacts]).
:- use_module(library(atoms), [atomic_list_concat/2]).

:- data last_number/2.

% Atom is Base followed by 1 at the first call, by 2 at the second, and so on.
:- pred gensym(Base, Atom) : constant(Base) => atm(Atom).
gensym(Base, Atom) :-
    atomic_list_concat([Base], Key),
    ( retract_fact(last_number(Key, Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz_fact(last_number(Key, Number)),
    atomic_list_concat([Key, Number], Atom).

reset_gensym :- retractall_fact(last_number(_, _)).

:- pred reset_gensym(Base) : constant(Base).
reset_gensym(Base) :- atomic_list_concat([Base], Key), retractall_fact(last_number(Key, _)).
