% At-most restrictions with a limit above 1, among named individuals and known values.
%   reads    limit(Bound, N)         Bound is a restriction ≤n r.C
%            counted(Bound, X, Y)    X has that restriction, r(x, y) and C(y)
%            same(Y, Z), opaque(Value), as in equality.lp
%   derives  equated(Y, Z)           a guess that two neighbours are equal
%            rivals(Bound, X, Y, Z)  Y and Z are two of too many neighbours, so they may be equal
#defined limit/2.  #defined counted/3.

% (≤n r.C)(x) with more than n such neighbours  ⊢  some of them are equal
counting(Bound, X) :- counted(Bound, X, _).
crowded(Bound, X) :- counting(Bound, X), limit(Bound, N), #count { Y : counted(Bound, X, Y) } > N.
rival(Bound, X, Y) :- crowded(Bound, X), counted(Bound, X, Y), not opaque(Y).
rivals(Bound, X, Y, Z) :- rival(Bound, X, Y), rival(Bound, X, Z), Y < Z.
{ equated(Y, Z) } :- rivals(_, _, Y, Z).

% More than n neighbours are left, counting only the first of equal ones  ⊢  clash
repeated(Bound, X, Z) :- rivals(Bound, X, Y, Z), same(Y, Z).
:- crowded(Bound, X), limit(Bound, N), #count { Y : rival(Bound, X, Y), not repeated(Bound, X, Y) } > N.
