% Equality, without unique names.
%   reads    equated(X, Y)       some rule or choice concludes x = y
%            individual(X)       X is an individual, and not a data value
%            distinct(Group, X)  the members of a group all differ
%            opaque(Value)       the value is ill-typed, or of an unknown datatype
%            lazy                lazy_equality.lp decides which pairs are merged
%   derives  same(X, Y)          x = y, for two different terms
%            merged(X, Y)        x = y, and each gets the facts of the other
#defined equated/2.  #defined distinct/2.  #defined opaque/1.  #defined lazy/0.

% Two individuals can be equal, unless they are said to differ.
same(X, Y) :- equated(X, Y), X != Y, individual(X), individual(Y), not distinct(Group, Y) : distinct(Group, X).
same(Y, X) :- same(X, Y).

% Any other equality is a clash, unless it is about an opaque value, which might equal any other.
:- equated(X, Y), X != Y, not same(X, Y), not opaque(X), not opaque(Y).

% x = y, y = z  ⊢  x = z
merged(X, Y) :- same(X, Y), not lazy.
equated(X, Z) :- merged(X, Y), merged(Y, Z), X < Z.
