% Atoms, numbers as text, variables and paths.
:- module(terms_and_text, [main/0], [classic, assertions, nativeprops]).
:- use_module(library(terms)).
:- use_module(library(terms_vars)).
:- use_module(library(terms_check)).
:- use_module(library(pathnames)).
:- use_module(library(operators)).
:- use_module(library(random)).
:- include(harness).

case(atom_concat(X, Y, ab), X+Y = [''+ab, a+b, ab+'']).
case(atom_concat([a,X,c], abbc), X = [bb]).
case(atom_concat([a,b,c], X), X = [abc]).
case(sub_atom(ab, B, L, A, S), s(B,L,A,S) = [s(0,0,2,''), s(0,1,1,a), s(0,2,0,ab), s(1,0,1,''), s(1,1,0,b), s(2,0,0,'')]).
case(sub_atom(aaab, B, _, _, aa), B = [0, 1]).
case(sub_atom(abc, _, _, 1, S), S = [ab, b, '']).
case(sub_atom(abc, 1, _, _, S), S = ['', b, bc]).
case(sub_atom(abc, 4, _, _, _), no).
case(sub_atom(größer, B, 2, A, ße), B-A = [3-1]).
case(sub_atom(hello, 1, 3, S), S = [ell]).
case(atom_length(größer, N), N = [6]).
case(string_bytes([233], B), B = [[195,169]]).
case(( name(X, "-12"), name(Y, "12a"), name(Z, "1.5") ), [X,Y,Z] = [[-12,'12a',1.5]]).
case(atom_number('0x1A', _), no).
case(( atom_number(ff, 16, N), number_codes(N, 2, C) ), C = ["11111111"]).
case(atom_number(A, 2.50), A = ['2.5']).
case(number_codes(N, "123456789012345678901234567890"), N = [123456789012345678901234567890]).
case(( new_atom(A), new_atom(B), A == B ), no).
case(term_size(f(a, [_]), N), N = [5]).
case(arg(f(a, b), X), X = [a, b]).
case(copy_args(1, f(a, b), g(X, Y)), X-Y = [a-_]).
case(varsbag(f(X, [Y, X]), L, []), X/Y/L = [A/B/[B,A,A]]).
case(varset0(f(X, Y, X), L), X/Y/L = [A/B/[B,A]]).
case(intersect_vars([X, Y], [Y], L), X/L/Y = [_/[A]/A]).
case(variant(f(X, Y), f(Y, X)), yes).
case(variant(f(X, X), f(_, _)), no).
case(instance(f(a, _), f(_, _)), yes).
case(most_specific_generalization(f(a, g(a), c), f(b, g(b), c), G), G = [f(A, g(A), c)]).
case(most_general_instance(f(a, _), f(_, b), I), I = [f(a, b)]).
case(unifiable(f(X, b), f(a, Y), U), X/Y/U = [A/B/[A=a, B=b]]).
case(( prettyvars(f(X, Y, X)) ), X/Y = ['$VAR'(0)/'$VAR'('_')]).
case(( linear(f(_, _)), indep(f(_), g(_)), covered(X, f(X)) ), yes).
case(linear(f(X, g(X))), no).
case(indep(f(X), g(X)), no).
case(( mshare([[X], [Y]]), X = f(Z), Y = g(Z), \+ mshare([[X], [Y]]), mshare([[X, Y]]) ), yes).
case(( nlist(int, [1, [2, []]]), sequence(atm, (a, b)), predname(a/1), compat(_, list) ), yes).
case(inst(_, operator_specifier), no).
case(path_split('/a//b', D, N), D+N = ['/a'+b]).
case(path_split('/a', D, N), D+N = [(/)+a]).
case(path_split('a/', D, N), D+N = [a+'']).
case(( path_concat(a, b, P), path_concat(a, '/b', Q), path_concat(a, '', R) ), [P,Q,R] = [['a/b','/b','a/']]).
case(( member(P, ['a/b.c.d', 'a.b/c', '.rc', 'a.']), path_splitext(P, _, E) ), E = ['.d', '', '', '.']).
case(( member(P, ['a/./b/../c/', '/../a', '../a/..', '', '//a']), path_norm(P, N) ), N = ['a/c', '/a', '..', '.', '//a']).
case(path_split_list('/a/b', L), L = [[/, a, b]]).
case(path_split_list('a/b/', L), L = [[a, b, '']]).
case(path_get_relative('/a', '/a/b/c', R), R = ['b/c']).
case(path_get_relative('/a', '/ab', _), no).
case(path_relocate('/a', '/x', '/a/b', P), P = ['/x/b']).
case(current_infixop(-, L, P, R), [L,P,R] = [[500,500,499]]).
case(( recordz(k(1), one, _), recorda(k(2), two, _), recorded(k(_), T, _) ), T = [two, one]).
case(( push_prolog_flag(quiet, on), pop_prolog_flag(quiet), current_prolog_flag(quiet, V) ), V = [off]).
case(wellformed_body((G, ! ; \+ a), +, B), G/B = [A/(call(A), ! ; \+ a)]).
case(wellformed_body((! -> a), +, _), no).
case(setof(N, T^( between(1, 200, T), random(1, 3, N) ), Ns), Ns = [[1, 2, 3]]).
case(forall(between(1, 200, _), ( random(2, 2.5, X), float(X), X >= 2, X =< 2.5 )), yes).
case(( srandom(7), random(A), random(B), srandom(7), random(C), A \== B, A == C ), yes).
case(sub_atom(ab, -1, 3, _, _), error(domain_error(not_less_than_zero, -1))).
case(( between(1, 3, 2.0) ; between(1, 3, a) ), no).
case(between(0.5, 2.5, X), X = [1, 2]).
case('C'([a, b], X, Y), X-Y = [a-[b]]).
