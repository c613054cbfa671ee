% Tidying up after a goal, however it ends.
:- module(cleanup, [setup_call_cleanup/3, call_cleanup/2], [assertions]).
:- use_module(library(error), [instantiation_error/1]).

% Runs Setup once, and then Goal. Cleanup runs once Goal can have no more answers: after its last
% one, its failure or an exception, or when its choice points are cut.
:- pred setup_call_cleanup(Setup, Goal, Cleanup) : (cgoal(Setup), cgoal(Goal), cgoal(Cleanup)).
:- meta_predicate setup_call_cleanup(goal, goal, goal).
setup_call_cleanup(Setup, Goal, Cleanup) :- once(Setup), call_cleanup(Goal, Cleanup).

:- pred call_cleanup(Goal, Cleanup) : (cgoal(Goal), cgoal(Cleanup)).
:- meta_predicate call_cleanup(goal, goal).
call_cleanup(_, Cleanup) :- '$unbound_goal'(Cleanup), instantiation_error(Cleanup).
call_cleanup(Goal, Cleanup) :-
    '$cleanup_point'(Point),
    '$choice_point'(Before),
    catch(Goal, Ball, ( catch(tidy(Cleanup), _, true), throw(Ball) )),
    '$choice_point'(After),
    ( Before == After -> !, tidy(Cleanup) ; '$arm_cleanup'(Point, tidy_later(Cleanup)) ).
call_cleanup(_, Cleanup) :- tidy(Cleanup), fail.

tidy(Cleanup) :- ( call(Cleanup) -> true ; true ).

% The analysis takes a cut to raise nothing and to see no term. So an exception must end here, and so
% must a signal, whose handler could copy a term that the code around the cut has yet to finish.
tidy_later(Cleanup) :-
    catch(
        intercept(tidy(Cleanup), Signal, throw(error(unintercepted_signal(Signal), _))),
        Ball,
        format(user_error, "warning: a cleanup raised ~q~n", [Ball])
    ).
