% Reading terms.
:- module(read, [
    read/1, read/2, read_term/2, read_term/3, read_top_level/3, second_prompt/2, read_option/1
], [regtypes]).

:- regtype read_option/1.
read_option(variables(_)).
read_option(variable_names(_)).
read_option(singletons(_)).
read_option(lines(_, _)).
read_option(dictionary(_)).

:- pred read_top_level(Stream, _, _) : gnd(Stream).
read_top_level(Stream, Term, Names) :- read_term(Stream, Term, [dictionary(Names)]).

% Reading shows no prompt, so there is none to change.
second_prompt('', New) :- ( var(New) -> New = '' ; true ).
