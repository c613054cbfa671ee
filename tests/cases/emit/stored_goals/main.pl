:- module(main, [main/0], [dynamic]).
:- use_module(tasks).

main :-
    assertz(task(say(written))),
    Fact = task(say(computed)), assertz(Fact),
    run_tasks,
    Lookup = task(Goal), once(Lookup), call(Goal),
    Each = each([say(one), say(two)]), call(Each),
    describe(_), describe(say(given)).

say(Word) :- write(Word), nl.
