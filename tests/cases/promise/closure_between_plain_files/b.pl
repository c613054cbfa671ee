:- use_module(greet).
go :- each(once, [hello]).
