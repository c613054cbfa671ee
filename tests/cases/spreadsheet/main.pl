% Prints a small budget.
:- use_module(sheet).
:- use_module(store).

entry(cell(1, 1), "120").
entry(cell(1, 2), "75").
entry(cell(1, 3), "a1 - a2 * 2 + 60").
entry(cell(2, 1), "sum(a1:a3)").
entry(cell(2, 2), "mean(a1:a3)").
entry(cell(2, 3), "largest(a1:b2)").
entry(cell(3, 1), "if(b2 < 100, b1 / 5, 0)").
entry(cell(3, 3), "(c1 + 1) * 2").

main :-
    findall(Cell-Text, entry(Cell, Text), Entries),
    computed(Entries, Values),
    print_rows(1, 3, Values),
    rule(21),
    store_size(Values, Size),
    store_depth(Values, Depth),
    format("~d cells, ~d deep~n", [Size, Depth]).

print_rows(Row, Last, _) :- Row > Last, !.
print_rows(Row, Last, Values) :-
    row(3, Row, Values, [], Fields),
    print_fields(Fields),
    Next is Row + 1,
    print_rows(Next, Last, Values).

row(0, _, _, Fields, Fields) :- !.
row(Column, Row, Values, Fields0, Fields) :-
    (   fetch(cell(Column, Row), Values, Value) -> Field = filled(Value)
    ;   Field = vacant
    ),
    Previous is Column - 1,
    row(Previous, Row, Values, [Field|Fields0], Fields).

print_fields([]) :- nl.
print_fields([Field|Fields]) :-
    print_field(Field),
    print_fields(Fields).

print_field(filled(Value)) :- format("~d; ", [Value]).
print_field(vacant) :- format("-; ", []).

rule(0) :- !, nl.
rule(Width) :-
    write(=),
    Left is Width - 1,
    rule(Left).
