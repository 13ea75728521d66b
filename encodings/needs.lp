% What an answer set leaves to the tableau: the restrictions that only unnamed things can meet.
%   reads    at_least(C, N, Role, Filler), top(C), inverse(Role, Property), repeated(Y)
%   derives  unmet(X, C), needy(X), witness(X, C, Y)

% (∃p.D)(x) is met by a link to a D. An inverse is seen through `neighbour`.
met(X, C) :- at_least(C, 1, Role, Filler), member(X, C), link(X, Role, Y), member(Y, Filler).
met(X, C) :- at_least(C, 1, Role, Filler), member(X, C), link(X, Role, _), top(Filler).
met(X, C) :- at_least(C, 1, Role, Filler), inverse(Role, _), member(X, C), neighbour(X, Role, Y), member(Y, Filler).
unmet(X, C) :- at_least(C, 1, _, _), member(X, C), not met(X, C).

% Individuals that an answer set does not equate are different in it.
wants(X, Role, C, Filler, N) :- at_least(C, N, Role, Filler), N > 1, member(X, C).
witness(X, C, Y) :- wants(X, Role, C, Filler, _), neighbour(X, Role, Y), member(Y, Filler).
unmet(X, C) :- wants(X, _, C, _, N), #count { Y : witness(X, C, Y), not repeated(Y) } < N.

needy(X) :- unmet(X, _).
