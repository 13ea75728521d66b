% Links between individuals, and from individuals to values. A role is a property or its inverse.
%   reads    linked(X, Role, Y), inverse(Role, Property), followed(Role), subproperty(P, Q),
%            inverse_subproperty(P, Q), chain(R, S, Role), domain(P, C), range(P, C),
%            disjoint_roles(R, S)
%   derives  link(X, Property, Y), neighbour(X, Role, Y), member(X, Concept)
#defined inverse/2.  #defined followed/1.  #defined subproperty/2.  #defined inverse_subproperty/2.
#defined chain/3.  #defined domain/2.  #defined range/2.  #defined disjoint_roles/2.

% A link is stored once, under its property.
link(X, Role, Y) :- linked(X, Role, Y), not inverse(Role, _).
link(Y, Property, X) :- linked(X, Role, Y), inverse(Role, Property).

% Only the roles that some restriction or chain follows are seen from both ends.
neighbour(X, Property, Y) :- link(X, Property, Y), followed(Property).
neighbour(Y, Role, X) :- link(X, Property, Y), inverse(Role, Property), followed(Role).

% p(x, y), p ⊑ q  ⊢  q(x, y)
link(X, Q, Y) :- link(X, P, Y), subproperty(P, Q).

% p(x, y), p ⊑ q⁻  ⊢  q(y, x)
link(Y, Q, X) :- link(X, P, Y), inverse_subproperty(P, Q).

% r(x, y), s(y, z), r ∘ s ⊑ t  ⊢  t(x, z)
halfway(X, T, Y, S) :- neighbour(X, R, Y), chain(R, S, T).
linked(X, T, Z) :- halfway(X, T, Y, S), neighbour(Y, S, Z).

% p(x, y), ∃p.⊤ ⊑ C  ⊢  C(x)
member(X, C) :- link(X, P, _), domain(P, C).

% p(x, y), ⊤ ⊑ ∀p.C  ⊢  C(y)
member(Y, C) :- link(_, P, Y), range(P, C).

% Disjoint roles share no pair. An asymmetric property is disjoint from its inverse.
:- disjoint_roles(R, S), neighbour(X, R, Y), neighbour(X, S, Y).
