% Joins over static facts.
main :-
    ( between(1, 6000, _), alike(_, _), fail
    ; findall(A-B, alike(A, B), Pairs), length(Pairs, N), write(N), nl
    ).

alike(A, B) :- yield(A, X), yield(B, Y), X > Y, 10 * X < 11 * Y.

yield(Farm, Y) :- harvest(Farm, Tonnes), field(Farm, Hectares), Y is Tonnes * 100 // Hectares.

harvest(alder, 820). harvest(birch, 455). harvest(cedar, 1290). harvest(damson, 310).
harvest(elm, 975). harvest(fir, 640). harvest(gorse, 188). harvest(hazel, 1504).
harvest(ivy, 733). harvest(juniper, 267). harvest(kelp, 1121). harvest(larch, 596).
harvest(maple, 879). harvest(nettle, 402). harvest(oak, 1688). harvest(pine, 351).
harvest(quince, 944). harvest(rowan, 518). harvest(spruce, 1033). harvest(teak, 229).

field(alder, 112). field(birch, 71). field(cedar, 160). field(damson, 58).
field(elm, 131). field(fir, 99). field(gorse, 40). field(hazel, 177).
field(ivy, 120). field(juniper, 33). field(kelp, 205). field(larch, 64).
field(maple, 150). field(nettle, 87). field(oak, 190). field(pine, 45).
field(quince, 101). field(rowan, 93). field(spruce, 142). field(teak, 52).
