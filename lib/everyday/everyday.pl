% Predicates that are built into SWI-Prolog, and so have no library there.
:- module(everyday, [
    succ/2, plus/3, ignore/1, not/1, is_list/1, writeln/1, writeln/2, with_output_to/2,
    compound_name_arguments/3, compound_name_arity/3, nb_setval/2, nb_getval/2, flag/3
], [assertions, datafacts]).
:- reexport([library(atoms), library(ctypes)]).
:- use_module(library(error)).

:- pred succ(Before, After) : (nnegint(Before) ; nnegint(After))
    => (nnegint(Before), nnegint(After)).
succ(Before, After) :- arithmetic:succ(Before, After).

% Sum is Left + Right. Any two give the third.
:- pred plus(Left, Right, Sum) :: (int(Left), int(Right), int(Sum))
    => (int(Left), int(Right), int(Sum)).
plus(Left, Right, Sum) :- arithmetic:plus(Left, Right, Sum).

% Runs Goal once, and succeeds even if that fails.
:- pred ignore(Goal) : cgoal(Goal).
:- meta_predicate ignore(goal).
ignore(Goal) :- ( call(Goal) -> true ; true ).

:- pred not(Goal) : cgoal(Goal).
:- meta_predicate not(goal).
not(Goal) :- \+ call(Goal).

:- prop is_list/1.
is_list(Term) :- term_typing:is_list(Term).

writeln(Term) :- write(Term), nl.

:- pred writeln(Stream, _) : gnd(Stream).
writeln(Stream, Term) :- write(Stream, Term), nl(Stream).

% Runs Goal once, and gives what it wrote as atom(Atom), codes(Codes) or chars(Chars).
:- pred with_output_to(Sink, Goal) : (nonvar(Sink), cgoal(Goal)) => gnd(Sink).
:- meta_predicate with_output_to(?, goal).
with_output_to(Sink, Goal) :-
    must_be(nonvar, Sink),
    ( \+ member(Sink, [atom(_), codes(_), chars(_)]) -> domain_error(output_sink, Sink) ; true ),
    current_output(Outer),
    '$open_memory'(Stream),
    set_output(Stream),
    (   catch(Goal, Ball, ( end_capture(Stream, Outer, _), throw(Ball) ))
    ->  end_capture(Stream, Outer, Codes), fill(Sink, Codes)
    ;   end_capture(Stream, Outer, _), fail
    ).

end_capture(Stream, Outer, Codes) :- set_output(Outer), '$close_memory'(Stream, Codes).

fill(codes(Codes), Codes).
fill(atom(Atom), Codes) :- atom_codes(Made, Codes), Atom = Made.
fill(chars(Chars), Codes) :- atom_codes(Made, Codes), atom_chars(Made, Chars).

:- pred compound_name_arguments(Term, Name, Arguments)
    => (struct(Term), atm(Name), list(Arguments)).
compound_name_arguments(Term, Name, Arguments) :-
    ( var(Term) -> true ; must_be(compound, Term) ),
    Term =.. [Name|Arguments],
    must_be(compound, Term).

:- pred compound_name_arity(Term, Name, Arity) => (struct(Term), atm(Name), nnegint(Arity)).
compound_name_arity(Term, Name, Arity) :-
    ( var(Term) -> true ; must_be(compound, Term) ),
    functor(Term, Name, Arity),
    must_be(compound, Term).

:- data global/2, flag_value/2.

% Keeps a copy of Value under Name. Backtracking does not undo that.
:- pred nb_setval(Name, _) : atm(Name).
nb_setval(Name, Value) :-
    must_be(atom, Name),
    retractall_fact(global(Name, _)),
    assertz_fact(global(Name, Value)).

:- pred nb_getval(Name, _) : atm(Name).
nb_getval(Name, Value) :-
    must_be(atom, Name),
    ( current_fact(global(Name, Kept)) -> Value = Kept ; existence_error(variable, Name) ).

% Old is the value under Key, at first 0. New, an atom or an expression, then takes its place.
:- pred flag(Key, Old, _) : constant(Key) => constant(Old).
flag(Key, Old, New) :-
    must_be(atomic, Key),
    ( current_fact(flag_value(Key, Kept)) -> Old = Kept ; Old = 0 ),
    ( atom(New) -> Value = New ; Value is New ),
    retractall_fact(flag_value(Key, _)),
    assertz_fact(flag_value(Key, Value)).
