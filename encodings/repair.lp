% A smallest set of axioms whose removal breaks every conflict.
%   reads    part(Conflict, Axiom)   only for axioms that may be removed
%   derives  remove(Axiom)
#defined part/2.

% Any axiom of a conflict may go.
{ remove(Axiom) } :- part(_, Axiom).

% Each conflict loses an axiom.
conflict(Conflict) :- part(Conflict, _).
:- conflict(Conflict), not remove(Axiom) : part(Conflict, Axiom).

#minimize { 1, Axiom : remove(Axiom) }.

#show remove/1.
