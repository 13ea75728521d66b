% Equality that is only possible has its consequences for some pairs, not for all.
% With fewer consequences no model is lost. An answer set with nothing pending lacks none of them.
%   reads    same(X, Y), @admit(X, Y)
%   derives  merged(X, Y), pending(X, Y)
rationed.
#external sparing(0).

admission(X, Y, @admit(X, Y)) :- same(X, Y), X < Y.
merged(X, Y; Y, X) :- admission(X, Y, 1).
pending(X, Y) :- admission(X, Y, 0).

:- sparing(0), pending(_, _).
#heuristic pending(X, Y) : admission(X, Y, 0). [1, false]
#show pending/2.
