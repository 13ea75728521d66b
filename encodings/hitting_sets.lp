% A way to break all known conflicts that has not been tried yet. Grounded once for each step.
% Under --heuristic=Domain the set that is removed is minimal.
%   reads    fresh(step, Axiom)            first met in this step
%            conflict(step, Set, Axiom)    a set that is a conflict
%            enough(step, Set, Axiom)      a set whose removal has been shown to leave no conflict
%   derives  remove(Axiom)
#defined fresh/2.
#defined conflict/3.
#defined enough/3.

% An axiom stays unless it has to go.
{ remove(Axiom) } :- fresh(step, Axiom).
#heuristic remove(Axiom) : fresh(step, Axiom). [1, false]

% Each conflict loses an axiom.
:- conflict(step, Set, _), not remove(Axiom) : conflict(step, Set, Axiom).

% Removing more than enough can show nothing new.
:- enough(step, Set, _), remove(Axiom) : enough(step, Set, Axiom).

#show remove/1.
