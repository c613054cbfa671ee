% A term rewriter that brings a formula to conjunctive normal form: functor/3, arg/3 and rules as facts.
main :- ( between(1, 900, _), cnf(_), fail ; cnf(F), clauses(F, N), write(N), nl ).

cnf(F) :- normal(iff(iff(p, q), implies(and(r, s), iff(t, not(p)))), F).

normal(T, T) :- atomic(T), !.
normal(T, Normal) :-
    functor(T, Name, Arity), functor(U, Name, Arity), normal_args(Arity, T, U),
    ( rule(U, V) -> normal(V, Normal) ; Normal = U ).

normal_args(0, _, _) :- !.
normal_args(I, T, U) :- arg(I, T, A), arg(I, U, B), normal(A, B), J is I - 1, normal_args(J, T, U).

rule(iff(A, B), and(implies(A, B), implies(B, A))).
rule(implies(A, B), or(not(A), B)).
rule(not(not(A)), A).
rule(not(and(A, B)), or(not(A), not(B))).
rule(not(or(A, B)), and(not(A), not(B))).
rule(or(and(A, B), C), and(or(A, C), or(B, C))).
rule(or(A, and(B, C)), and(or(A, B), or(A, C))).

clauses(and(A, B), N) :- !, clauses(A, I), clauses(B, J), N is I + J.
clauses(_, 1).
