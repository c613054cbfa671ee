% Writing terms and clauses.
:- module(write, [
    write/1, write/2, writeq/1, writeq/2, write_canonical/1, write_canonical/2,
    write_term/2, write_term/3, print/1, print/2, printq/1, printq/2,
    portray_clause/1, portray_clause/2, numbervars/3, prettyvars/1,
    printable_char/1, write_attribute/1, write_option/1
], [regtypes]).

:- impl_defined(write_attribute/1).

:- regtype write_option/1.
write_option(quoted(Flag)) :- atm(Flag).
write_option(ignore_ops(Flag)) :- atm(Flag).
write_option(numbervars(Flag)) :- atm(Flag).
write_option(portrayed(Flag)) :- atm(Flag).
write_option(max_depth(Depth)) :- nnegint(Depth).
write_option(priority(Priority)) :- nnegint(Priority).
write_option(variable_names(Names)) :- list(Names).

printable_char(Code) :-
    integer(Code),
    ( ( Code =:= 0'\t ; Code =:= 0'\n ) -> true ; Code >= 0'\s, Code =\= 127, Code < 256 ).

% print/1 calls this hook on each subterm, and itself writes those for which the hook fails.
:- multifile portray/1.

print(Term) :- current_output(Stream), print(Stream, Term).
print(Stream, Term) :- portrayed(Term, Shown), write(Stream, Shown).

printq(Term) :- current_output(Stream), printq(Stream, Term).
printq(Stream, Term) :- portrayed(Term, Shown), writeq(Stream, Shown).

% Shown has '$VAR'(Text), which is written as it stands, wherever portray/1 wrote Text.
portrayed(Term, Shown) :-
    (   cyclic_term(Term)
    ->  Shown = Term
    ;   current_output(Output),
        '$open_memory'(Memory),
        set_output(Memory),
        catch(offer(Term, Memory, Marked), Ball, true),
        set_output(Output),
        '$close_memory'(Memory, Codes),
        ( nonvar(Ball) -> throw(Ball) ; true ),
        Marked = Shown-Portraits,
        atom_codes(Text, Codes),
        fill_in(Portraits, Text)
    ).

offer(Term, Memory, Shown-Portraits) :- offer(Term, Memory, Shown, Portraits, []).

offer(Term, Memory, Shown, Portraits, Tail) :-
    character_count(Memory, Start),
    (   nonvar(Term), \+ \+ portray(Term)
    ->  character_count(Memory, End),
        Shown = '$VAR'(Part), Portraits = [portrait(Start, End, Part)|Tail]
    ;   ( \+ compound(Term) ; '$is_hidden'(Term) )
    ->  Shown = Term, Portraits = Tail
    ;   Term = [_|_]
    ->  offer_items(Term, Memory, Shown, Portraits, Tail)
    ;   Term =.. [Name|Arguments],
        offer_items(Arguments, Memory, ShownArguments, Portraits, Tail),
        Shown =.. [Name|ShownArguments]
    ).

offer_items(Items, Memory, Shown, Portraits, Tail) :-
    (   Items == []
    ->  Shown = [], Portraits = Tail
    ;   nonvar(Items), Items = [Item|Rest]
    ->  Shown = [ShownItem|ShownRest],
        offer(Item, Memory, ShownItem, Portraits, Later),
        offer_items(Rest, Memory, ShownRest, Later, Tail)
    ;   offer(Items, Memory, Shown, Portraits, Tail)
    ).

fill_in([], _).
fill_in([portrait(Start, End, Part)|Portraits], Text) :-
    Length is End - Start,
    sub_atom(Text, Start, Length, Part),
    fill_in(Portraits, Text).

% Numbers the variables like numbervars/3, but a variable that occurs once is written _.
:- pred prettyvars(Term) => gnd(Term).
prettyvars(Term) :- '$singletons'(Term, Once), blank(Once), numbervars(Term, 0, _).

blank([]).
blank(['$VAR'('_')|Variables]) :- blank(Variables).

portray_clause(Clause) :- current_output(Stream), portray_clause(Stream, Clause).

:- pred portray_clause(Stream, _) : gnd(Stream).
portray_clause(Stream, Clause) :-
    \+ \+ ( prettyvars(Clause), lay_out(Clause, Stream, Last), full_stop(Last, Stream) ).

% Writes a clause without its full stop. Last is the term that ends the text.
lay_out(Clause, Stream, Last) :-
    (   cyclic_term(Clause)
    ->  writeq(Stream, Clause), Last = Clause
    ;   Clause = (Head :- true)
    ->  put_term(Head, 1199, Stream), Last = Head
    ;   ( Clause = (Head :- Body), Neck = ' :-' ; Clause = (Head --> Body), Neck = ' -->' )
    ->  put_term(Head, 1199, Stream), write(Stream, Neck), next_goals(Body, 4, Stream, Last)
    ;   Clause = (:- Declaration), compound(Declaration), \+ '$is_hidden'(Declaration),
        Declaration =.. [Name, Body], current_op(_, fx, Name)
    ->  format(Stream, ":- ~q", [Name]), next_goals(Body, 4, Stream, Last)
    ;   put_term(Clause, 1200, Stream), Last = Clause
    ).

% A cut stays on the line of what it follows.
next_goals(Goals, Indent, Stream, Last) :-
    ( ( Goals = ! ; Goals = (!, _) ) -> tab(Stream, 1) ; new_line(Indent, Stream) ),
    goals(Goals, Indent, Stream, Last).

goals(Goals, Indent, Stream, Last) :-
    (   Goals = (First, Rest)
    ->  goals(First, Indent, Stream, _), write(Stream, ','), next_goals(Rest, Indent, Stream, Last)
    ;   ( Goals = (_ ; _) ; Goals = (_ -> _) )
    ->  write(Stream, '( '), branches(Goals, Indent, Stream), write(Stream, ')'), Last = []
    ;   put_term(Goals, 999, Stream), Last = Goals
    ).

branches(Goals, Indent, Stream) :-
    (   Goals = (First ; Rest)
    ->  branch(First, Indent, Stream), write(Stream, '; '), branches(Rest, Indent, Stream)
    ;   branch(Goals, Indent, Stream)
    ).

branch(Goals, Indent, Stream) :-
    (   Goals = (Condition -> Then)
    ->  goals(Condition, Indent+2, Stream, _), write(Stream, ' ->'),
        new_line(Indent+4, Stream), goals(Then, Indent+4, Stream, _)
    ;   goals(Goals, Indent+2, Stream, _)
    ),
    new_line(Indent, Stream).

new_line(Indent, Stream) :- nl(Stream), tab(Stream, Indent).

put_term(Term, Priority, Stream) :-
    write_term(Stream, Term, [quoted(true), numbervars(true), priority(Priority)]).

% Writes the full stop, after a space if Last ends in a symbol character that the dot would join.
full_stop(Last, Stream) :-
    format_to_string("~q", [Last], Codes),
    ( ends_in_symbol(Codes) -> write(Stream, ' .\n') ; write(Stream, '.\n') ).

ends_in_symbol([Code|Codes]) :- ( Codes == [] -> code_class(Code, 4) ; ends_in_symbol(Codes) ).
