% Lazy grounding of equality: facts are copied only between the pairs that Python admits.
% Any other pair that an answer set equates is pending. Leaving out consequences loses no model,
% so if there is no answer set, there is no model. An answer set with no pending pair has all the
% consequences of its equalities.
%   reads    same(X, Y), rivals(Bound, Owner, X, Y), @admit(X, Y)
%   derives  merged(X, Y), pending(X, Y)
lazy.

admitted(X, Y, @admit(X, Y)) :- same(X, Y), X < Y.
merged(X, Y; Y, X) :- admitted(X, Y, 1).
pending(X, Y) :- admitted(X, Y, 0).

% The caller can switch this on, to ask for an answer set with no pending pair.
#external admitted_only(0).
:- admitted_only(0), pending(_, _).

% Prefer to merge the neighbours that an at-most restriction counts. Such a model refutes the
% possible answers that would follow only if they differed. A heuristic applies only while its
% condition is true, so its condition is an external that is true for every pair that was ground.
#external mergeable(X, Y) : admitted(X, Y, 1), rivals(_, _, X, Y). [true]
#heuristic same(X, Y) : mergeable(X, Y). [1, true]

#show pending/2.
#show same/2.
