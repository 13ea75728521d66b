% Where saturation may not be the whole answer. Elsewhere its contexts form a model.
%   reads    subsumer(F, C), sends(F, Role, D), successor(Existential, Role, Context), asked(F),
%            reported(C), beyond(C), below(Role, Other), leads_back(Role, Other),
%            at_most(C, N, Role, Qualifier), at_least(C, N, Role, Filler)
%   derives  open(F)
#defined beyond/1.  #defined below/2.  #defined reported/1.

% Disjunctions, nominals, self restrictions and data are for the tableau.
open(F) :- subsumer(F, C), beyond(C).

% So is a universal restriction that tells a successor something new.
points(F, Role, Existential) :- subsumer(F, Existential), reaches(Existential, Role).
reaches(Existential, Role) :- successor(Existential, Own, _), below(Own, Role).
open(F) :- points(F, Role, Existential), sends(F, Role, D), successor(Existential, _, G), not subsumer(G, D).

% So is a bound that two successors share, or that a successor shares with the predecessor.
limits(F, Role) :- subsumer(F, Bound), at_most(Bound, _, Role, _).
limited(F, Role, Existential) :- limits(F, Role), points(F, Role, Existential).
open(F) :- limited(F, Role, One), limited(F, Role, Other), One < Other.
open(F) :- limited(F, _, Existential), at_least(Existential, N, _, _), N > 1.
unsettled(Existential) :- hears(Existential, F, Back), limited(F, Back, _).

% A gap below is a gap above.
unsettled(Existential) :- open(F), successor(Existential, _, F).
open(F) :- unsettled(Existential), subsumer(F, Existential).

#show open(F) : asked(F), open(F).
#show above(F, C) : subsumer(F, C), asked(F), reported(C).
