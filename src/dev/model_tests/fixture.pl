:- hide foreign/0, foreign/1.
:- discontiguous inputs/2, attempt/6.

% Built-ins without a stream argument get bytes or text, as they need.
prepare(Folder, Input, Output) :-
    working_directory(_, Folder),
    open(file, read, _, [alias(text), reposition(true)]),
    open(file, read, _, [alias(bytes), type(binary)]),
    open(sink, write, _, [alias(sink), type(binary)]),
    set_input(Input),
    set_output(Output).

:- meta_predicate sealed(goal, ?).
sealed(Closure, Closure).

% Binds each variable, to the value and to f(_) in turn.
instantiate([], _).
instantiate([Value|Variables], Value) :- instantiate(Variables, f(_)).

% What a program can get back from the system.
kept(Term) :- current_prolog_flag(_, Term).
kept(Term) :- stream_property(_, Term).
kept(Term) :- current_op(_, _, Term).
kept(From-To) :- current_char_conversion(From, To).
kept(Term) :- catch(fact(Term), _, fail).
