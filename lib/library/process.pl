% Running other programs, with their standard streams tied to files, pipes or terms.
:- module(process, [
    process_call/3, process_pipe/2, process_join/1, process_is_joined/1, process_pid/2,
    process_terminate/1, process_kill/1, process_send_signal/2, process_fork/2,
    process/1, process_option/1, process_cmd/1, process_arg/1
], [regtypes]).
:- use_module(library(lists), [append/3, select/3]).
:- use_module(library(stream_utils), [get_line/2, read_string_to_end/2, write_string/2]).
:- use_module(library(system), [kill/2, mktemp_in_tmp/2, wait/2]).

:- meta_predicate process_fork(goal, ?).
:- impl_defined(process_fork/2).

:- regtype process/1.
process('$process'(Pid, _Joined, _Call, _Results)) :- int(Pid).

:- regtype process_cmd/1.
process_cmd(path(Name)) :- atm(Name).
process_cmd(File) :- atm(File).

:- regtype process_arg/1.
process_arg(Argument) :- atm(Argument).

% A channel is default, null, stream(S), pipe(S), file(F), file_append(F), string(Codes),
% line(Codes), atmlist(Lines) or terms(Terms). That of stderr may also be stdout.
:- regtype process_option/1.
process_option(stdin(_Channel)).
process_option(stdout(_Channel)).
process_option(stderr(_Channel)).
process_option(status(_Code)).
process_option(background(_Process)).
process_option(setsid).
process_option(cwd(Directory)) :- atm(Directory).
process_option(env(Assignments)) :- list(Assignments).
process_option(noenv(Names)) :- list(Names).

% Waits for the program, unless it runs in the background. Without status(Code), a code other
% than 0 is an error.
:- pred process_call(Command, Arguments, Options)
    : (process_cmd(Command), list(process_arg, Arguments), list(Options)).
process_call(Command, Arguments, Options) :-
    program(Command, Program),
    option(cwd(Directory), Options, '.'),
    option(noenv(Removed), Options, []), option(env(Set), Options, []),
    append(Removed, Set, Changes),
    ( member(setsid, Options) -> NewSession = true ; NewSession = false ),
    option(stdin(In), Options, default),
    option(stdout(Out), Options, default),
    option(stderr(Err), Options, default),
    source(In, Input, Lent, Lent1),
    sink(stdout, Out, user_output, Output, Lent1, Lent2, Results, Results1),
    (   Err == stdout
    ->  Error = Output, Lent2 = [], Results1 = []
    ;   sink(stderr, Err, user_error, Error, Lent2, [], Results1, [])
    ),
    catch('$spawn'([Program|Arguments], Directory, Changes, [Input, Output, Error], NewSession, Pid),
          Ball, true),
    forall(member(Stream, Lent), close(Stream)),
    (   nonvar(Ball)
    ->  forall(member(_-Stream, Results), close(Stream)), throw(Ball)
    ;   select(background(Process), Options, Others)
    ->  Process = '$process'(Pid, _, pcall(Command, Arguments, Others), Results)
    ;   process_join('$process'(Pid, _, pcall(Command, Arguments, Options), Results))
    ).

% Finds the program to run. Only a command path(Name) is looked for along PATH.
program(path(Name), Name) :- !.
program(File, Program) :-
    ( sub_atom(File, _, _, _, /) -> Program = File ; atom_concat('./', File, Program) ).

option(Option, Options, Default) :- ( member(Option, Options) -> true ; arg(1, Option, Default) ).

% Opens the child's input. The streams in Lent are closed once the child has its own copies.
source(Channel, Stream, Lent, Tail) :-
    (   var(Channel) -> bad_channel(stdin, Channel)
    ;   Channel = default -> Stream = user_input, Lent = Tail
    ;   Channel = stream(Stream) -> Lent = Tail
    ;   Lent = [Stream|Tail],
        (   Channel = null -> open('/dev/null', read, Stream)
        ;   Channel = file(File) -> open(File, read, Stream)
        ;   Channel = pipe(Ours) -> pipe(Stream, Ours)
        ;   is_data(Channel) -> scratch(Stream, Ours), put_data(Channel, Ours), close(Ours)
        ;   bad_channel(stdin, Channel)
        )
    ).

% Opens an output. Results pairs a channel with the stream that fills it once the child has ended.
sink(Name, Channel, Default, Stream, Lent, Tail, Results, More) :-
    (   var(Channel) -> bad_channel(Name, Channel)
    ;   Channel = default -> Stream = Default, Lent = Tail, Results = More
    ;   Channel = stream(Stream) -> Lent = Tail, Results = More
    ;   is_data(Channel)
    ->  scratch(Ours, Stream), Lent = [Stream|Tail], Results = [Channel-Ours|More]
    ;   Lent = [Stream|Tail], Results = More,
        (   Channel = null -> open('/dev/null', write, Stream)
        ;   Channel = file(File) -> open(File, write, Stream)
        ;   Channel = file_append(File) -> open(File, append, Stream)
        ;   Channel = pipe(Ours) -> pipe(Ours, Stream)
        ;   bad_channel(Name, Channel)
        )
    ).

bad_channel(Name, Channel) :- throw(error(invalid_channel(Name, Channel), process_call/3)).

is_data(string(_)).
is_data(line(_)).
is_data(atmlist(_)).
is_data(terms(_)).

% Opens a file without a name. Unlike a pipe it is never full, so neither side waits for the other.
scratch(Reader, Writer) :-
    mktemp_in_tmp('processXXXXXX', File),
    open(File, write, Writer), open(File, read, Reader, [eof_action(eof_code)]),
    delete_file(File).

put_data(string(Codes), Stream) :- write_string(Stream, Codes).
put_data(line(Codes), Stream) :- write_string(Stream, Codes), nl(Stream).
put_data(atmlist(Lines), Stream) :- forall(member(Line, Lines), format(Stream, "~w~n", [Line])).
put_data(terms(Terms), Stream) :- forall(member(Term, Terms), format(Stream, "~k .~n", [Term])).

get_data(string(_), Stream, string(Codes)) :- read_string_to_end(Stream, Codes).
get_data(line(_), Stream, line(Line)) :-
    read_string_to_end(Stream, Codes),
    ( append(Line, "\n", Codes) -> true ; Line = Codes ).
get_data(atmlist(_), Stream, atmlist(Lines)) :- get_lines(Stream, Lines).
get_data(terms(_), Stream, terms(Terms)) :- get_terms(Stream, Terms).

get_lines(Stream, Lines) :-
    get_line(Stream, Codes),
    (   Codes == end_of_file
    ->  Lines = []
    ;   atom_codes(Line, Codes), Lines = [Line|Rest], get_lines(Stream, Rest)
    ).

get_terms(Stream, Terms) :-
    read(Stream, Term),
    ( Term == end_of_file -> Terms = [] ; Terms = [Term|Rest], get_terms(Stream, Rest) ).

:- pred process_join(Process) : process(Process).
process_join('$process'(Pid, Joined, Call, Results)) :-
    (   Joined == true
    ->  true
    ;   Joined = true,
        wait(Pid, Code),
        collect(Results, Wanted, Found),
        Call = pcall(_, _, Options),
        (   member(status(Status), Options) -> Status = Code
        ;   Code =:= 0 -> true
        ;   throw(error(return_code(Code, Call), process_join/1))
        ),
        Wanted = Found
    ).

collect([], [], []).
collect([Channel-Stream|Results], [Channel|Channels], [Data|More]) :-
    get_data(Channel, Stream, Data), close(Stream),
    collect(Results, Channels, More).

:- pred process_is_joined(Process) : process(Process).
process_is_joined('$process'(_, Joined, _, _)) :- Joined == true.

:- pred process_pid(Process, Pid) : process(Process) => int(Pid).
process_pid('$process'(Pid, _, _, _), Pid).

process_terminate(Process) :- process_send_signal(Process, 15).

process_kill(Process) :- process_send_signal(Process, 9).

% A joined process gets no signal, since its id may belong to another process by now.
:- pred process_send_signal(Process, Signal) : (process(Process), int(Signal)).
process_send_signal(Process, Signal) :-
    ( process_is_joined(Process) -> true ; process_pid(Process, Pid), kill(Pid, Signal) ).

% Runs each process_call(Command, Arguments, Options) on the output of the one before. The first
% takes stdin(_) from Options, the last stdout(_), stderr(_) and status(_), and all take the rest.
process_pipe(Calls, Options) :-
    ( select(stdin(Input), Options, Others) -> true ; Input = default, Others = Options ),
    chain(Calls, Input, Others).

chain([], _, _).
chain([process_call(Command, Arguments, Own)|Calls], Input, Options) :-
    (   Calls == []
    ->  append(Options, Own, All), process_call(Command, Arguments, [stdin(Input)|All])
    ;   findall(Option, ( member(Option, Options), \+ is_for_last(Option) ), All, Own),
        process_call(Command, Arguments, [stdin(Input), stdout(pipe(Next)), background(Child)|All]),
        ( chain(Calls, stream(Next), Options) -> Outcome = true ; Outcome = false ),
        close(Next), process_join(Child),
        Outcome == true
    ).

is_for_last(stdout(_)).
is_for_last(stderr(_)).
is_for_last(status(_)).
