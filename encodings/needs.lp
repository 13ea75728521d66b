% What an answer set leaves to the tableau: the restrictions that only unnamed things can meet.
%   reads    at_least(C, N, Role, Filler), counted(X, Bound, Y), repeated(Y)
%   derives  unmet(X, C), needy(X)

wants(X, Role, C, Filler) :- member(X, C), at_least(C, _, Role, Filler).
met(X, C) :- wants(X, Role, C, Filler), neighbour(X, Role, Y), member(Y, Filler).
unmet(X, C) :- wants(X, _, C, _), not met(X, C).

% Individuals that an answer set does not equate are different in it.
wants_many(X, Role, C, Filler, N) :- wants(X, Role, C, Filler), at_least(C, N, _, _), N > 1.
witness(X, C, Y) :- wants_many(X, Role, C, Filler, _), neighbour(X, Role, Y), member(Y, Filler).
unmet(X, C) :- wants_many(X, _, C, _, N), #count { Y : witness(X, C, Y), not repeated(Y) } < N.

needy(X) :- unmet(X, _).
