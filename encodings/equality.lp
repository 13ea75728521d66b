% Equality, without unique names.
%   reads    equated(X, Y), distinct(Group, X), nominal(C, X), opaque(Value),
%            at_most(C, N, Role, Qualifier), at_least(C, N, Role, Filler), funnels(C, Bound)
%   derives  same(X, Y) and merged(X, Y) for X ≠ Y, repeated(Y), counted(X, Bound, Y),
%            member(X, C), link(X, P, Y)
#defined equated/2.  #defined distinct/2.  #defined nominal/2.  #defined opaque/1.
#defined funnels/2.  #defined rationed/0.

% ---- What makes two things equal

% {y}(x)  ⊢  x = y
member(X, C) :- nominal(C, X).
equated(X, Y) :- nominal(C, Y), member(X, C), X != Y.

bounded(X, Role, Bound, Qualifier) :- member(X, Bound), at_most(Bound, _, Role, Qualifier).
countable(X, Bound, Y, Qualifier) :- bounded(X, Role, Bound, Qualifier), neighbour(X, Role, Y).
counted(X, Bound, Y) :- countable(X, Bound, Y, Qualifier), member(Y, Qualifier).

% (≤1 r.C)(x), r(x, y), C(y), r(x, z), C(z)  ⊢  y = z
sole(X, Bound, Y) :- counted(X, Bound, Y), at_most(Bound, 1, _, _).
equated(Y, Z) :- sole(X, Bound, Y), sole(X, Bound, Z), Y < Z.

% (≤1 s)(x), s(x, y), (∃r.D)(x), r ⊑ s  ⊢  r(x, y), D(y)
funnelled(X, C, Bound) :- member(X, C), funnels(C, Bound).
witnessed_by(X, C, Y) :- funnelled(X, C, Bound), sole(X, Bound, Y).
linked(X, Role, Y) :- witnessed_by(X, C, Y), at_least(C, _, Role, _).
member(Y, D) :- witnessed_by(_, C, Y), at_least(C, _, _, D).

% ---- What can be equal

% Individuals can, unless they are said to differ. Values can, only if one of them is unknown.
same(X, Y) :- equated(X, Y), X != Y, individual(X), not distinct(Group, Y) : distinct(Group, X).
same(X, Y) :- equated(X, Y), X != Y, opaque(X).
same(X, Y) :- equated(X, Y), X != Y, opaque(Y).
:- equated(X, Y), X != Y, not same(X, Y).

% ---- What equality means

same(Y, X) :- same(X, Y).
merged(X, Y) :- same(X, Y), not rationed.
equated(X, Z) :- merged(X, Y), merged(Y, Z), X < Z.
member(Y, C) :- merged(X, Y), member(X, C).
link(Y, P, Z) :- merged(X, Y), link(X, P, Z).
link(Z, P, Y) :- merged(X, Y), link(Z, P, X).

% Of equal things, only the first is counted.
repeated(Z) :- same(Y, Z), Y < Z.
