% Checking arguments, and raising ISO's errors. An error holds the public image of its culprit.
:- module(error, [
    must_be/2, is_of_type/2, type_error/2, domain_error/2, existence_error/2, existence_error/3,
    permission_error/3, instantiation_error/1, uninstantiation_error/1, representation_error/1,
    resource_error/1, syntax_error/1
], [assertions, nativeprops]).

:- comp type_error/2 + exception.
type_error(Type, Culprit) :- raise(type_error(Type, Culprit)).

:- comp domain_error/2 + exception.
domain_error(Domain, Culprit) :- raise(domain_error(Domain, Culprit)).

:- comp existence_error/2 + exception.
existence_error(Kind, Culprit) :- raise(existence_error(Kind, Culprit)).

:- comp existence_error/3 + exception.
existence_error(Kind, Culprit, Place) :- raise(existence_error(Kind, Culprit, Place)).

:- comp permission_error/3 + exception.
permission_error(Action, Kind, Culprit) :- raise(permission_error(Action, Kind, Culprit)).

:- comp instantiation_error/1 + exception.
instantiation_error(_) :- raise(instantiation_error).

:- comp uninstantiation_error/1 + exception.
uninstantiation_error(Culprit) :- raise(uninstantiation_error(Culprit)).

:- comp representation_error/1 + exception.
representation_error(Limit) :- raise(representation_error(Limit)).

:- comp resource_error/1 + exception.
resource_error(Resource) :- raise(resource_error(Resource)).

:- comp syntax_error/1 + exception.
syntax_error(Cause) :- raise(syntax_error(Cause)).

raise(Formal) :- '$throw_image'(error(Formal, _)).

% Raises an error unless Term is of Type now. It binds nothing.
:- pred must_be(Type, _) : nonvar(Type).
must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; reject(Type, Term) ).

reject(Type, Term) :-
    (   \+ is_type(Type) -> existence_error(type, Type)
    ;   Type == var -> uninstantiation_error(Term)
    ;   ( var(Term) ; Type == ground ) -> instantiation_error(Term)
    ;   Type == chars -> reject(list(char), Term)
    ;   Type == codes -> reject(list(code), Term)
    ;   Type == list_or_partial_list -> type_error(list, Term)
    ;   is_list_type(Type), is_partial_list(Term) -> instantiation_error(Term)
    ;   Type = list(Element), is_list(Term)
    ->  member(Item, Term), must_be(Element, Item), fail
    ;   type_error(Type, Term)
    ).

is_list_type(list).
is_list_type(proper_list).
is_list_type(list(_)).

is_type(Type) :- is_list_type(Type).
is_type(Type) :-
    member(Type, [
        any, var, nonvar, ground, atom, atomic, constant, compound, callable, number, float,
        integer, nonneg, positive_integer, negative_integer, between(_, _), boolean, bool, oneof(_),
        pair, char, code, chars, codes, text, list_or_partial_list, acyclic, cyclic
    ]).

:- pred is_of_type(Type, _) : nonvar(Type).
is_of_type(Type, Term) :- ( var(Type) -> instantiation_error(Type) ; has_type(Type, Term) ).

has_type(any, _).
has_type(var, X) :- var(X).
has_type(nonvar, X) :- nonvar(X).
has_type(ground, X) :- ground(X).
has_type(atom, X) :- atom(X).
has_type(atomic, X) :- atomic(X).
has_type(constant, X) :- atomic(X).
has_type(compound, X) :- compound(X).
has_type(callable, X) :- callable(X).
has_type(number, X) :- number(X).
has_type(float, X) :- float(X).
has_type(integer, X) :- integer(X).
has_type(nonneg, X) :- integer(X), X >= 0.
has_type(positive_integer, X) :- integer(X), X > 0.
has_type(negative_integer, X) :- integer(X), X < 0.
has_type(between(Low, High), X) :-
    ( integer(Low), \+ float(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( High == infinite -> true ; X =< High ).
has_type(boolean, X) :- ( X == true -> true ; X == false ).
has_type(bool, X) :- has_type(boolean, X).
has_type(oneof(Choices), X) :- nonvar(X), \+ \+ member(X, Choices).
has_type(pair, X) :- nonvar(X), X = _-_.
has_type(char, X) :- atom(X), \+ '$is_hidden'(X), atom_length(X, 1).
has_type(code, X) :- integer(X), X >= 0, X =< 0x10ffff.
has_type(chars, X) :- has_type(list(char), X).
has_type(codes, X) :- has_type(list(code), X).
has_type(text, X) :- ( atom(X) -> true ; has_type(chars, X) -> true ; has_type(codes, X) ).
has_type(list, X) :- is_list(X).
has_type(proper_list, X) :- is_list(X).
has_type(list(Type), X) :- is_list(X), all_of_type(X, Type).
has_type(list_or_partial_list, X) :- ( is_list(X) -> true ; is_partial_list(X) ).
has_type(acyclic, X) :- acyclic_term(X).
has_type(cyclic, X) :- cyclic_term(X).

all_of_type([], _).
all_of_type([Item|Items], Type) :- is_of_type(Type, Item), all_of_type(Items, Type).

is_partial_list(Term) :- acyclic_term(Term), ends_in_variable(Term).

ends_in_variable(Term) :- ( var(Term) -> true ; Term = [_|Rest], ends_in_variable(Rest) ).
