% SWI-Prolog's built-ins for atoms as text.
:- module(atoms, [
    atomic_list_concat/2, atomic_list_concat/3, upcase_atom/2, downcase_atom/2,
    term_to_atom/2, atom_to_term/3
], [assertions]).
:- use_module(library(error)).
:- use_module(library(lists), [append/3]).

:- pred atomic_list_concat(Parts, Atom) : list(constant, Parts) => atm(Atom).
atomic_list_concat(Parts, Atom) :- must_be(list, Parts), join(Parts, [], Atom).

% Joins the parts with Separator between them. If some are unbound, it splits Atom instead.
:- pred atomic_list_concat(Parts, Separator, Atom) :: list(Parts) : constant(Separator)
    => (list(constant, Parts), constant(Atom)).
atomic_list_concat(Parts, Separator, Atom) :-
    text_codes(text, Separator, Between),
    must_be(list_or_partial_list, Parts),
    (   is_list(Parts), \+ ( member(Part, Parts), var(Part) )
    ->  join(Parts, Between, Atom)
    ;   text_codes(atomic, Atom, Codes),
        ( Between == [] -> domain_error(non_empty_atom, Separator) ; split(Codes, Between, Found) ),
        Parts = Found
    ).

join(Parts, Between, Atom) :-
    joined(Parts, Between, Codes), atom_codes(Joined, Codes), Atom = Joined.

joined([], _, []).
joined([Part|Parts], Between, Codes) :-
    text_codes(text, Part, Own),
    (   Parts == [] -> Codes = Own
    ;   append(Own, After, Codes), append(Between, Rest, After), joined(Parts, Between, Rest)
    ).

split(Codes, Between, [Part|Parts]) :-
    (   up_to(Codes, Between, Own, Rest)
    ->  atom_codes(Part, Own), split(Rest, Between, Parts)
    ;   atom_codes(Part, Codes), Parts = []
    ).

up_to(Codes, Between, Own, Rest) :-
    (   append(Between, After, Codes) -> Own = [], Rest = After
    ;   Codes = [Code|Later], Own = [Code|More], up_to(Later, Between, More, Rest)
    ).

% Type is what the error names if the term is compound.
text_codes(Type, Term, Codes) :-
    (   number(Term) -> number_codes(Term, Codes)
    ;   atom(Term) -> atom_codes(Term, Codes)
    ;   var(Term) -> instantiation_error(Term)
    ;   '$is_hidden'(Term) -> permission_error(access, hidden_term, Term)
    ;   type_error(Type, Term)
    ).

:- pred upcase_atom(Text, Upper) : constant(Text) => atm(Upper).
upcase_atom(Text, Upper) :- in_case(upper, Text, Upper).

:- pred downcase_atom(Text, Lower) : constant(Text) => atm(Lower).
downcase_atom(Text, Lower) :- in_case(lower, Text, Lower).

in_case(Case, Text, Atom) :-
    text_codes(atomic, Text, Codes),
    codes_in_case(Codes, Case, Changed),
    atom_codes(Made, Changed),
    Atom = Made.

codes_in_case([], _, []).
codes_in_case([Code|Codes], Case, [Changed|Rest]) :-
    '$character'(Code, _, Lower, Upper),
    ( Case == lower -> Changed = Lower ; Changed = Upper ),
    codes_in_case(Codes, Case, Rest).

% Reads Term from Atom, or else writes it to Atom, with quotes.
:- pred term_to_atom(_, Atom) : (constant(Atom) ; var(Atom)) => constant(Atom).
term_to_atom(Term, Atom) :-
    (   var(Atom)
    ->  '$open_memory'(Stream),
        write_term(Stream, Term, [quoted(true)]),
        '$close_memory'(Stream, Codes),
        atom_codes(Atom, Codes)
    ;   atom_to_term(Atom, Term, _)
    ).

% Bindings has Name=Variable for each named variable of the term that is read.
:- pred atom_to_term(Atom, _, Bindings) : constant(Atom) => list(Bindings).
atom_to_term(Atom, Term, Bindings) :-
    text_codes(text, Atom, Codes),
    ( Codes == [] -> Read = end_of_file-[] ; '$parse'(Codes, Read) ),
    Read = Term-Bindings.
