% A repair: a smallest hitting set of the conflicts, and among those one that loses the fewest
% subsumptions.
%   reads    part(Conflict, Axiom)   the axioms of each conflict that may be removed
%            loss(Axiom, Count)      how many subsumptions are lost if only this axiom is removed
%            given(Repair, Axiom)    the axioms of each repair that was found earlier
%   derives  remove(Axiom)
#defined part/2.
#defined loss/2.
#defined given/2.

% Any axiom of a conflict may go.
{ remove(Axiom) } :- part(_, Axiom).

% Each conflict loses an axiom.
conflict(Conflict) :- part(Conflict, _).
:- conflict(Conflict), not remove(Axiom) : part(Conflict, Axiom).

% No repair comes twice.
:- given(Repair, _), remove(Axiom) : given(Repair, Axiom).

% Fewest axioms first, then fewest subsumptions.
#minimize { 1@2, Axiom : remove(Axiom) }.
#minimize { Count@1, Axiom : remove(Axiom), loss(Axiom, Count) }.

#show remove/1.
