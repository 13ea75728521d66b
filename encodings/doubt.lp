% Looks for an answer set in which some candidate answers are false, and preferably many.
%   reads    doubted_member(step, C, X), doubted_link(step, P, X, Y), doubted_same(step, _, X, Y),
%            doubted_holds(step, P, Terms)
#external doubting(step).

:- doubting(step);
   member(X, C) : doubted_member(step, C, X);
   link(X, P, Y) : doubted_link(step, P, X, Y);
   same(X, Y) : doubted_same(step, _, X, Y);
   holds(P, Terms) : doubted_holds(step, P, Terms).

% Later doubts come first.
#heuristic member(X, C) : doubted_member(step, C, X). [step, false]
#heuristic link(X, P, Y) : doubted_link(step, P, X, Y). [step, false]
#heuristic same(X, Y) : doubted_same(step, _, X, Y). [step, false]
#heuristic holds(P, Terms) : doubted_holds(step, P, Terms). [step, false]
