% Reasoning by cases: each answer set is one way to settle the disjunctions.
%   reads    option(Disjunction, D), counted(X, Bound, Y), at_most(Bound, N, Role, Qualifier),
%            repeated(Y)
%   derives  member(X, D), equated(Y, Z), choosing
#defined option/2.  #defined counted/3.  #defined repeated/1.

% (D₁ ⊔ … ⊔ Dₙ)(x)  ⊢  D₁(x) or … or Dₙ(x)
disjunction(C) :- option(C, _).
faces(X, C) :- member(X, C), disjunction(C).
{ member(X, D) } :- faces(X, C), option(C, D).
:- faces(X, C), not member(X, D) : option(C, D).

% (≤n r.C)(x) with more than n such neighbours  ⊢  some of them are equal
crowded(X, Bound) :- at_most(Bound, N, _, _), N > 1, member(X, Bound), #count { Y : counted(X, Bound, Y) } > N.
{ equated(Y, Z) } :- crowded(X, Bound), counted(X, Bound, Y), counted(X, Bound, Z), Y < Z.
:- crowded(X, Bound), at_most(Bound, N, _, _), #count { Y : counted(X, Bound, Y), not repeated(Y) } > N.

% An answer set that has nothing to choose is the only one.
choosing :- faces(_, _).
choosing :- crowded(_, _).
