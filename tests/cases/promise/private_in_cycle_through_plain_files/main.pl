% The library loads a plain file, which sees this one. That does not make this one its library.
:- use_package(hiord).
:- use_module(keeper).
:- meta_predicate unused(pred(1), ?).
unused(P, P).
main :- runner(C), catch(call(C, secret), error(existence_error(_, _), _), write(refused)), nl.
