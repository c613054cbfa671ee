% Reads the files that the standard input names, one on a line, and writes a transcript.
% It loads none of them. It applies their directives for operators, flags and the encoding, and
% the operators that their imports export. The lines of the transcript are:
%
%   operators PRIORITY TYPE NAME ...   the initial table, once
%   file PATH
%   op PRIORITY TYPE NAME              a change that holds from here on
%   flag NAME VALUE                    the same
%   term LINE TERM                     a sentence, in prefix form
%   error MESSAGE                      a sentence that cannot be read
%   end

:- module(reader, [main/0]).

:- thread_local seen/1.

main :-
    forall(member(Stream, [user_input, user_output]), set_stream(Stream, encoding(utf8))),
    set_stream(user_output, buffer(full)),
    setof(op(P, T, N), current_op(P, T, user:N), Operators),
    write(operators),
    forall(member(op(P, T, N), Operators), format(" ~w ~w ~w", [P, T, N])),
    nl,
    read_string(user_input, _, Text),
    split_string(Text, "\n", "", Paths),
    forall(( member(Path, Paths), Path \== "" ), transcribe(Path)).

transcribe(Path) :-
    format("file ~w~n", [Path]),
    retractall(seen(_)),
    in_temporary_module(Module, true, with_file(Path, In, sentences(In, Path, Module))).

with_file(Path, In, Goal) :-
    setup_call_cleanup(open(Path, read, In, [encoding(utf8)]), (skip_script_line(In), Goal), close(In)).

skip_script_line(In) :-
    (   peek_string(In, 2, "#!") -> skip(In, 0'\n) ; true ).

sentences(In, Path, Module) :-
    repeat,
    next(In, Module, Read),
    (   Read = term(Term, Line)
    ->  format("term ~d", [Line]),
        \+ \+ prefix_form(Term, count(0)),
        nl,
        sentence(Term, In, Path, Module),
        fail
    ;   Read = error(Error)
    ->  format("error ~q~n", [Error]),
        fail
    ;   !,
        writeln(end)
    ).

% The option quasi_quotations keeps the reader from calling the parser of a quotation.
next(In, Module, Read) :-
    catch(read_term(In, Term, [module(Module), term_position(Start), quasi_quotations(Quotations)]),
          error(Error, _),
          true),
    (   nonvar(Error)
    ->  Read = error(Error)
    ;   Term == end_of_file
    ->  Read = end
    ;   maplist(quotation, Quotations),
        stream_position_data(line_count, Start, Line),
        Read = term(Term, Line)
    ).

quotation(quasi_quotation(Syntax, Codes, _, '$$quotation'(Syntax, Text))) :-
    string_codes(Text, Codes).

% Directives

sentence(Term, In, Path, Module) :-
    forall(directive_of(Term, Directive), ignore(catch(directive(Directive, In, Path, Module), _, true))).

directive_of(Term, Directive) :-
    subsumes_term((:- _), Term),
    arg(1, Term, Body),
    conjunct(Body, Directive).

conjunct(Goal, _) :- var(Goal), !, fail.
conjunct((A, B), Goal) :- !, ( conjunct(A, Goal) ; conjunct(B, Goal) ).
conjunct(Goal, Goal).

directive(op(P, T, Names), _, _, Module) :-
    define(op(P, T, Names), Module).
directive(module(_, Exports), _, _, Module) :-
    forall(operator_in(Exports, Op), define(Op, Module)).
directive(encoding(Encoding), In, _, _) :-
    set_stream(In, encoding(Encoding)).
directive(set_prolog_flag(Flag, Value), _, _, Module) :-
    atom(Flag),
    memberchk(Flag, [double_quotes, back_quotes, character_escapes]),
    set_prolog_flag(Module:Flag, Value),
    format("flag ~w ~w~n", [Flag, Value]).
directive(include(Spec), _, From, Module) :-
    new_file(Spec, From, Path),
    with_file(Path, In, forall(term_in(In, Module, Term), sentence(Term, In, Path, Module))).
directive(Import, _, From, Module) :-
    import(Import, From, Module).

import(Import, From, Module) :-
    compound(Import),
    compound_name_arguments(Import, Name, [Specs|Rest]),
    memberchk(Name, [use_module, ensure_loaded, reexport]),
    forall(( one_of(Specs, Spec), new_file(Spec, From, Path), exported(Path, Module, Op), is_wanted(Rest, Op) ),
           define(Op, Module)).

is_wanted([], _).
is_wanted([except(Unwanted)], Op) :- \+ memberchk(Op, Unwanted).
is_wanted([Wanted], Op) :- is_list(Wanted), \+ \+ memberchk(Op, Wanted).

one_of(List, Item) :- is_list(List), !, member(Item, List).
one_of(Item, Item).

% A file that is being read is not entered again, which ends a cycle of imports.
new_file(Spec, From, Path) :-
    once(( ( Name = Spec ; in_own_pack(Spec, From, Name) ),
           absolute_file_name(Name, Path, [file_type(prolog), access(read), relative_to(From), file_errors(fail)])
         )),
    \+ seen(Path),
    ( asserta(seen(Path)) ; retract(seen(Path)), fail ).

% A pack's files find one another as libraries, in its folder `prolog`.
in_own_pack(library(File), From, Name) :-
    sub_atom(From, Length, _, _, '/prolog/'),
    sub_atom(From, 0, Length, _, Pack),
    format(atom(Name), "~w/prolog/~w", [Pack, File]).

% The operators that a module exports or reexports in the directives with which it starts.
exported(Path, Module, Op) :-
    with_file(Path, In, findall(Directive, leading_directive(In, Module, Directive), Directives)),
    member(Directive, Directives),
    (   Directive = module(_, Exports)
    ->  operator_in(Exports, Op)
    ;   Directive =.. [reexport, Specs|Rest],
        one_of(Specs, Spec),
        new_file(Spec, Path, Next),
        exported(Next, Module, Op),
        is_wanted(Rest, Op)
    ).

leading_directive(In, Module, Directive) :-
    term_in(In, Module, Term),
    (   subsumes_term((:- _), Term) -> directive_of(Term, Directive) ; !, fail ).

term_in(In, Module, Term) :-
    repeat,
    next(In, Module, Read),
    (   Read == end -> !, fail ; Read = term(Term, _) ).

operator_in(Exports, Op) :-
    is_list(Exports),
    member(Op, Exports),
    subsumes_term(op(_, _, _), Op).

% Whichever module an operator is meant for, it is defined only for the file being read.
define(op(P, T, Qualified), Module) :-
    unqualified(Qualified, Names),
    forall(( ( Names == [] -> One = [] ; one_of(Names, One) ),
             unqualified(One, Name),
             catch(op(P, T, Module:Name), _, fail)
           ),
           format("op ~w ~w ~w~n", [P, T, Name])).

unqualified(Term, Plain) :-
    (   subsumes_term(_:_, Term) -> arg(2, Term, Inner), unqualified(Inner, Plain) ; Plain = Term ).

% Terms

prefix_form(Term, Count) :-
    (   attvar(Term)
    ->  get_attr(Term, reader, N),
        format(" _~d", [N])
    ;   var(Term)
    ->  arg(1, Count, N),
        Next is N + 1,
        nb_setarg(1, Count, Next),
        put_attr(Term, reader, N),
        format(" _~d", [N])
    ;   compound(Term)
    ->  compound_parts(Term, Parts),
        maplist(part(Count), Parts)
    ;   put_char(' '),
        atomic_form(Term)
    ).

part(Count, Term) :- prefix_form(Term, Count).

compound_parts([Head|Tail], [Head, Tail]) :- !, write(' |').
compound_parts(Dict, [Tag, Pairs]) :- is_dict(Dict), !, dict_pairs(Dict, Tag, Pairs), write(' Dict').
compound_parts(Term, Parts) :-
    compound_name_arguments(Term, Name, Args),
    length(Args, Arity),
    (   Arity == 0 -> write(' NoArguments'), Parts = [Name]
    ;   Name/Arity == ('.')/2 -> write(' Dot'), Parts = Args
    ;   Name/Arity == '$$quotation'/2 -> write(' Quotation'), Parts = Args
    ;   put_char(' '), atomic_form(Name), format("/~d", [Arity]), Parts = Args
    ).

atomic_form([]) :- !, write(nil).
atomic_form(Atom) :- atom(Atom), !, put_char(''''), one_line(Atom).
atomic_form(Integer) :- integer(Integer), !, write(Integer).
atomic_form(String) :- string(String), !, put_char('"'), one_line(String).
atomic_form(Rational) :- rational(Rational, N, D), !, format("Rational ~d ~d", [N, D]).
atomic_form(Float) :-
    float_class(Float, Class),
    (   Class == nan -> write(nan)
    ;   Class == infinite -> ( Float > 0 -> write(inf) ; write('-inf') )
    ;   format("~17e", [Float])
    ).

one_line(Text) :-
    (   sub_atom(Text, _, _, _, '\n')
    ->  atomic_list_concat(Lines, '\n', Text),
        atomic_list_concat(Lines, '\\n', Joined),
        write(Joined)
    ;   write(Text)
    ).
