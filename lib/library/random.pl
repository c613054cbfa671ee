% Pseudo-random numbers: a float below 1, a number between two bounds, and the seed.
:- module(random, [random/1, random/3, srandom/1], []).
