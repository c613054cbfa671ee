install :- assertz(s(junk)).
