% Goals that must hold, and messages that can be switched on by topic.
:- module(debug, [assertion/1, debug/1, nodebug/1, debugging/1, debug/3], [assertions, datafacts]).

:- data topic/1.

% Raises assertion_failed(Goal) unless Goal has an answer. It binds nothing.
:- pred assertion(Goal) : cgoal(Goal).
:- meta_predicate assertion(goal).
assertion(Goal) :- ( \+ call(Goal) -> '$throw_image'(error(assertion_failed(Goal), _)) ; true ).

:- pred debug(Topic) : nonvar(Topic).
debug(Topic) :- nodebug(Topic), assertz_fact(topic(Topic)).

nodebug(Topic) :- retractall_fact(topic(Topic)).

debugging(Topic) :- current_fact(topic(Topic)).

% Writes a line to user_error, if the topic is switched on.
:- pred debug(_, Control, _) : gnd(Control).
debug(Topic, Control, Arguments) :-
    (   \+ debugging(Topic) -> true
    ;   format_to_string(Control, Arguments, Codes), format(user_error, "% ~s~n", [Codes])
    ).
