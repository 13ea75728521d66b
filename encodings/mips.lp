% The minimal conflicts among some conflicts: Definition 3 of Ouyang, Su, Ye and Cui.
%   reads    part(Conflict, Axiom)   the axioms of each conflict; no two have the same ones
%            rarest(Conflict, Axiom) one of its axioms, preferably the one in the fewest conflicts
%   derives  mips(Conflict)
#defined part/2.
#defined rarest/2.

% A conflict can lie within another only if that one has its rarest axiom.
candidate(Inner, Outer) :- rarest(Inner, Axiom), part(Outer, Axiom), Inner != Outer.

% It does not lie within the other if it has an axiom that the other lacks.
sticks_out(Inner, Outer) :- candidate(Inner, Outer), part(Inner, Axiom), not part(Outer, Axiom).

% A conflict that contains another is not minimal.
derived(Outer) :- candidate(Inner, Outer), not sticks_out(Inner, Outer).

% The remaining conflicts are the MIPS.
mips(Conflict) :- rarest(Conflict, _), not derived(Conflict).

#show mips/1.
