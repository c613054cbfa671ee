% Unification, and taking terms apart. The built-ins are in scope everywhere.
:- module(term_basic, [
    (=)/2, (\=)/2, arg/3, functor/3, (=..)/2, copy_term/2, copy_term_nat/2, cyclic_term/1,
    const_head/1, list_functor/1, non_empty_list/1
], [regtypes]).

:- reexport(engine(prelude), ['C'/3]).

:- regtype const_head/1.
const_head([Head|Rest]) :- constant(Head), list(Rest).

:- regtype list_functor/1.
list_functor([Name|Arguments]) :- atm(Name), list(Arguments).

:- regtype non_empty_list/1.
non_empty_list([_|Rest]) :- list(Rest).
