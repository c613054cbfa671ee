% Reads the formula of a cell, such as "sum(a1:a3) * 2", into a tree.
:- module(formula, [formula/2, references/2], [dcg]).
:- use_module(library(lists)).
:- use_module(library(between)).

formula(Codes, Tree) :-
    tokens(Tokens, Codes, []),
    comparison(Tree, Tokens, []),
    !.

tokens(Tokens) --> " ", !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(address(Column, Row)) --> letter(Letter), digit(First), !,
    digits(First, Row),
    { Column is Letter - 0'a + 1 }.
token(word(Name)) --> letter(First), !, letters(Rest), { atom_codes(Name, [First|Rest]) }.
token(literal(Value)) --> digit(First), !, digits(First, Value).
token(symbol(Name)) --> [Code], { char_code(Name, Code) }.

letter(Code) --> [Code], { Code >= 0'a, Code =< 0'z }.

letters([Code|Codes]) --> letter(Code), !, letters(Codes).
letters([]) --> [].

digit(Weight) --> [Code], { Code >= 0'0, Code =< 0'9, Weight is Code - 0'0 }.

digits(Value0, Value) --> digit(Weight), !,
    { Value1 is Value0 * 10 + Weight },
    digits(Value1, Value).
digits(Value, Value) --> [].

comparison(Tree) --> addition(Left), comparison_rest(Left, Tree).

comparison_rest(Left, binary(less, Left, Right)) --> [symbol(<)], !, addition(Right).
comparison_rest(Tree, Tree) --> [].

addition(Tree) --> product(Left), addition_rest(Left, Tree).

addition_rest(Left, Tree) --> [symbol(+)], !, product(Right),
    addition_rest(binary(plus, Left, Right), Tree).
addition_rest(Left, Tree) --> [symbol(-)], !, product(Right),
    addition_rest(binary(minus, Left, Right), Tree).
addition_rest(Tree, Tree) --> [].

product(Tree) --> factor(Left), product_rest(Left, Tree).

product_rest(Left, Tree) --> [symbol(*)], !, factor(Right),
    product_rest(binary(times, Left, Right), Tree).
product_rest(Left, Tree) --> [symbol(/)], !, factor(Right),
    product_rest(binary(over, Left, Right), Tree).
product_rest(Tree, Tree) --> [].

factor(constant(Value)) --> [literal(Value)].
factor(reference(cell(Column, Row))) --> [address(Column, Row)].
factor(choice(Test, Then, Else)) --> [word(if), symbol('(')], !,
    comparison(Test), [symbol(',')],
    comparison(Then), [symbol(',')],
    comparison(Else), [symbol(')')].
factor(aggregate(Name, Cells)) --> [word(Name), symbol('(')], range(Cells), [symbol(')')].
factor(Tree) --> [symbol('(')], comparison(Tree), [symbol(')')].

range(Cells) --> [address(Left, Top), symbol(:), address(Right, Bottom)],
    { findall(cell(C, R), ( between(Left, Right, C), between(Top, Bottom, R) ), Cells) }.

% The cells that a formula reads.
references(constant(_), []).
references(reference(Cell), [Cell]).
references(aggregate(_, Cells), Cells).
references(binary(_, Left, Right), Cells) :-
    references(Left, LeftCells),
    references(Right, RightCells),
    append(LeftCells, RightCells, Cells).
references(choice(Test, Then, Else), Cells) :-
    references(binary(either, Then, Else), Branches),
    references(Test, Tested),
    append(Tested, Branches, Cells).
