% One question to a ground program: shows the part of an answer set that the caller needs.
% An atom is shown as (Relation, Symbol, Terms…), with the relations numbered as in Python.
%   reads    asked_class(step, C), asked_property(step, P), asked_predicate(step, P),
%            asked_same(step), asked_conclusions(step), asked_needs(step), asked_kinds(step),
%            narrow(step): without it, the caller reads member and link for itself
#external asking(step).
#external listing(step).

% Most atoms are the same in every answer set, so all of them are listed only once.
#show fact(0, C, X) : listing(step), narrow(step), asked_class(step, C), member(X, C).
#show fact(1, P, X, Y) : listing(step), narrow(step), asked_property(step, P), link(X, P, Y).
#show fact(2, 0, X, Y) : listing(step), asked_same(step), same(X, Y), individual(X).
#show fact(3, P, Terms) : listing(step), asked_predicate(step, P), holds(P, Terms).
#show choosing(1) : asking(step), choosing.

% The tableau knows the axioms, but must be told what the rules have concluded.
#show concluded(0, C, X) : asking(step), asked_conclusions(step), concluded_member(X, C).
#show concluded(1, P, X, Y) : asking(step), asked_conclusions(step), concluded_link(X, P, Y).
#show concluded(2, 0, X, Y) : asking(step), asked_conclusions(step), concluded_same(X, Y).

% The kind of an individual: its concepts, those unmet, and the neighbours that each restriction counts.
#show unmet(X, C) : asking(step), asked_needs(step), unmet(X, C).
#show unsure(X) : asking(step), asked_needs(step), unsure(X).
#show label(X, C) : asking(step), asked_kinds(step), needy(X), member(X, C).
#show label(X, C) : asking(step), asked_kinds(step), nominal(_, X), member(X, C).
#show nominal(X) : asking(step), asked_kinds(step), nominal(_, X).
#show counts(X, Bound, Y) : asking(step), asked_kinds(step), needy(X), counted(X, Bound, Y), not repeated(Y).
#show counts(X, C, Y) : asking(step), asked_kinds(step), unmet(X, C), witness(X, C, Y), not repeated(Y).
