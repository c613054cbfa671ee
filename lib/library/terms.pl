% The arguments and the size of terms, and joining many atoms.
:- module(terms, [term_size/2, copy_args/3, arg/2, atom_concat/2], [assertions]).

% Size is the number of variables, constants and functors in the term.
:- pred term_size(_, Size) => int(Size).
term_size(Term, Size) :- count([Term], 0, Size).

count([], Size, Size).
count([Term|Terms], Before, Size) :-
    Own is Before + 1,
    ( compound(Term) -> Term =.. [_|Arguments], count(Arguments, Own, After) ; After = Own ),
    count(Terms, After, Size).

% Unifies the first Count arguments of two terms.
copy_args(Count, One, Other) :-
    (   Count = 0
    ->  true
    ;   arg(Count, One, Argument), arg(Count, Other, Argument),
        Before is Count - 1,
        copy_args(Before, One, Other)
    ).

% Enumerates the arguments of Term.
:- pred arg(Term, _) : nonvar(Term) => struct(Term).
arg(Term, Argument) :-
    functor(Term, _, Arity),
    between(1, Arity, Position),
    arg(Position, Term, Argument).

% Joins the atoms. If the whole is given, it finds the parts that are unbound.
:- pred atom_concat(Parts, Whole) => (list(atm, Parts), atm(Whole)).
atom_concat(Parts, Whole) :- ( atom(Whole) -> split(Parts, Whole) ; join(Parts, '', Whole) ).

join(Parts, Start, Whole) :-
    (   Parts = []
    ->  Whole = Start
    ;   Parts = [Part|Rest], atom_concat(Start, Part, Longer), join(Rest, Longer, Whole)
    ).

split(Parts, Whole) :-
    (   Whole == '', Parts = []
    ->  true
    ;   ( var(Parts) -> Least = 1 ; Least = 0 ),
        Parts = [Part|Rest],
        atom_concat(Part, Remainder, Whole),
        atom_length(Part, Length), Length >= Least,
        split(Rest, Remainder)
    ).
