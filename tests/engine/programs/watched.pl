:- module(_, [main/0], [classic, assertions, nativeprops]).
:- include(harness).

case(output_as_promised, writes("hi", hi)).
case(other_output, violates(writes("hi", ho))).
case(output_before_a_failure, (\+ writes_and_fails(hi), violates(writes_and_fails(ho)))).
case(nested_outputs, nested).
case(an_exception_passes_the_output_check, (raises(writes_and_throws, oops), writes("hi", hi))).
case(a_promised_signal, intercept(signals(ping), _, true)).
case(another_signal, violates(intercept(signals(pong), _, true))).
case(a_signal_that_nobody_takes, raises(signals(ping), unintercepted_signal(ping))).
case(no_signal_is_sent, intercept(quiet(send_signal(pong)), _, true)).
case(a_forbidden_signal, violates(intercept(quiet(send_signal(ping)), _, true))).
case(a_signal_that_stays_inside, quiet(intercept(send_signal(ping), ping, true))).
case(a_signal_on_backtracking, violates(intercept((quiet((true ; send_signal(ping))), fail), _, true))).
case(listening_leaves_no_choice, leaves_no_choice(quiet(true))).

violates(Goal) :- raises(Goal, assertion_violation(comp, _, _)).

:- comp say(Text, _) + user_output(Text).
say(_, Word) :- write(Word).

writes(Text, Word) :- elsewhere(say(Text, Word)).

:- comp say_and_fail/1 + user_output("hi").
say_and_fail(Word) :- write(Word), fail.

writes_and_fails(Word) :- elsewhere(say_and_fail(Word)).

:- comp say_and_throw/0 + user_output("hi").
say_and_throw :- write(ho), throw(error(oops, _)).

writes_and_throws :- elsewhere(say_and_throw).

:- comp greet/0 + user_output("<hi>").
greet :- write(<), say("hi", hi), write(>).

nested :- elsewhere(greet).

elsewhere(Goal) :-
    current_output(Old), open('/dev/null', write, Sink), set_output(Sink),
    catch(( Goal -> Outcome = true ; Outcome = fail ), Ball, Outcome = throw(Ball)),
    set_output(Old), close(Sink),
    Outcome.

:- comp signals/1 + signal(ping).
signals(Signal) :- send_signal(Signal).

:- comp quiet/1 + no_signal(ping).
quiet(Goal) :- call(Goal).
