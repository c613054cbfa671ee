% The hook by which a module for Ciao declares a flag. It is accepted, but defines no flag.
:- package(define_flag).
:- use_package(assertions).
:- multifile define_flag/3.
