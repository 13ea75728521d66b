% The atoms of a question that depend on a choice.
%   reads    asked_class(step, C), asked_property(step, P), asked_predicate(step, P), asked_same(step)
%   derives  open(step, Relation, Symbol, Terms…)

% The body of an external only guides grounding, which keeps `a, not a` unless a is a fact.
#external open(step, 0, C, X) : asked_class(step, C), member(X, C), not member(X, C). [true]
#external open(step, 1, P, X, Y) : asked_property(step, P), link(X, P, Y), not link(X, P, Y). [true]
#external open(step, 2, 0, X, Y) : asked_same(step), individual(X), same(X, Y), not same(X, Y). [true]
#external open(step, 3, P, Terms) : asked_predicate(step, P), holds(P, Terms), not holds(P, Terms). [true]

#show chosen(0, C, X) : asking(step), open(step, 0, C, X), member(X, C).
#show chosen(1, P, X, Y) : asking(step), open(step, 1, P, X, Y), link(X, P, Y).
#show chosen(2, 0, X, Y) : asking(step), open(step, 2, 0, X, Y), same(X, Y).
#show chosen(3, P, Terms) : asking(step), open(step, 3, P, Terms), holds(P, Terms).
