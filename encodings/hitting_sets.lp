% The next minimal hitting set of the known conflicts, for the black-box search in blackbox.py.
% The program is ground once for each step, with that step's new facts. Under --heuristic=Domain,
% the first answer set removes a subset-minimal set of axioms.
%   reads    fresh(step, Axiom)             the axiom first occurs in this step
%            conflict(step, Set, Axiom)     the axioms of a conflict
%            correction(step, Set, Axiom)   axioms whose removal is known to leave no conflict
%   derives  remove(Axiom)
#defined fresh/2.
#defined conflict/3.
#defined correction/3.

% Any axiom may be removed, but the solver tries to keep it first.
{ remove(Axiom) } :- fresh(step, Axiom).
#heuristic remove(Axiom) : fresh(step, Axiom). [1, false]

% Each conflict loses an axiom.
:- conflict(step, Set, _), not remove(Axiom) : conflict(step, Set, Axiom).

% A superset of a correction set leaves no conflict either, so it need not be tested.
:- correction(step, Set, _), remove(Axiom) : correction(step, Set, Axiom).

#show remove/1.
