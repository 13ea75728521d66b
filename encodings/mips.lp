% The minimal conflicts among some conflicts: Definition 3 of Ouyang, Su, Ye and Cui.
%   reads    part(Conflict, Axiom)   no two conflicts have the same axioms
%            rarest(Conflict, Axiom) one of its axioms, best the one in the fewest conflicts
%   derives  mips(Conflict)
#defined part/2.
#defined rarest/2.

% A conflict can lie within another only if that one has its rarest axiom.
candidate(Inner, Outer) :- rarest(Inner, Axiom), part(Outer, Axiom), Inner != Outer.

% It does not if it has an axiom that the other lacks.
sticks_out(Inner, Outer) :- candidate(Inner, Outer), part(Inner, Axiom), not part(Outer, Axiom).

% A conflict that holds another is only a consequence of it.
derived(Outer) :- candidate(Inner, Outer), not sticks_out(Inner, Outer).

mips(Conflict) :- rarest(Conflict, _), not derived(Conflict).

#show mips/1.
