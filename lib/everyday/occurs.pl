% The subterms of a term. A hidden term has none but itself.
:- module(occurs, [sub_term/2, contains_term/2, free_of_term/2], []).

% Gives the term, and then the subterms of each argument from left to right.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    \+ '$is_hidden'(Term),
    functor(Term, _, Arity),
    between(1, Arity, Position),
    arg(Position, Term, Argument),
    sub_term(Part, Argument).

% Unifies Part with the first subterm that it matches.
contains_term(Part, Term) :- sub_term(Part, Term), !.

free_of_term(Part, Term) :- \+ sub_term(Part, Term).
