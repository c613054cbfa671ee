% A computed closure of findall/2 becomes findall/3, also where findall/5 is defined.
:- module(main, [main/0], [hiord]).
:- use_module(lib).
findall(_, _, _, _, _).
colour(red).
main :- G = findall(X, colour(X)), show(G).
