% Class membership. A concept is a class, or a part of a class expression in normal form.
% Here and elsewhere a recursive rule joins just two atoms, which leaves clingo no bad order to pick.
%   reads    individual(X), universal(C), unfolds(C, D), jointly(C, D, E), complement(C, D),
%            top(C), bottom(C), only(C, Role, D), has_value(C, Role, Y), self(C, Property),
%            at_least(C, N, Role, Filler), at_most(C, N, Role, Qualifier)
%   derives  member(X, Concept), linked(X, Role, Y)
#defined individual/1.  #defined universal/1.  #defined unfolds/2.  #defined jointly/3.
#defined complement/2.  #defined only/3.  #defined has_value/3.  #defined self/2.
#defined at_least/4.  #defined at_most/4.

% ⊤ ⊑ C  ⊢  C(x)
member(X, C) :- individual(X), universal(C).

% C(x), C ⊑ D  ⊢  D(x)
member(X, D) :- member(X, C), unfolds(C, D).

% C(x), D(x), C ⊓ D ⊑ E  ⊢  E(x)
awaits(X, D, E) :- member(X, C), jointly(C, D, E).
member(X, E) :- awaits(X, D, E), member(X, D).

% (∀r.D)(x), r(x, y)  ⊢  D(y)
demands(X, Role, D) :- member(X, C), only(C, Role, D).
member(Y, D) :- demands(X, Role, D), neighbour(X, Role, Y).

% (∃r.{y})(x)  ⊢  r(x, y)
linked(X, Role, Y) :- member(X, C), has_value(C, Role, Y).

% (∃p.Self)(x)  ⊣⊢  p(x, x)
link(X, Property, X) :- member(X, C), self(C, Property).
member(X, C) :- self(C, Property), link(X, Property, X).

% A restriction without a qualifier counts every neighbour.
unqualified(Role, C) :- top(C), at_most(_, _, Role, C).
unqualified(Role, C) :- top(C), at_least(_, _, Role, C).
member(Y, C) :- unqualified(Role, C), neighbour(_, Role, Y).

% Nothing belongs to ⊥, or to a concept and its complement.
:- bottom(C), member(_, C).
:- complement(C, D), member(X, C), member(X, D).
