% Consequence-based reasoning in the EL part. A context stands for any member of one concept.
%   reads    context(F), universal(C), unfolds(C, D), jointly(C, D, E), complement(C, D), bottom(C),
%            only(C, Role, D), successor(Existential, Role, Context), leads_back(Role, Other)
%   derives  subsumer(F, C), yields(Existential, D)
#defined context/1.  #defined successor/3.  #defined leads_back/2.

context(F) :- successor(_, _, F).

% F ⊑ F
subsumer(F, F) :- context(F).

% ⊤ ⊑ C  ⊢  F ⊑ C
subsumer(F, C) :- context(F), universal(C).

% F ⊑ C, C ⊑ D  ⊢  F ⊑ D
subsumer(F, D) :- subsumer(F, C), unfolds(C, D).

% F ⊑ C, F ⊑ D, C ⊓ D ⊑ E  ⊢  F ⊑ E
awaits(F, D, E) :- subsumer(F, C), jointly(C, D, E).
subsumer(F, E) :- awaits(F, D, E), subsumer(F, D).

% F ⊑ C, F ⊑ ¬C  ⊢  F ⊑ ⊥
jointly(Negative, C, Bottom) :- complement(C, Negative), bottom(Bottom).

% F ⊑ ∀s.D, r⁻ ⊑ s  ⊢  ∃r.F ⊑ D
sends(F, Role, D) :- subsumer(F, C), only(C, Role, D).
hears(Existential, F, Back) :- successor(Existential, Role, F), leads_back(Role, Back).
yields(Existential, D) :- hears(Existential, F, Back), sends(F, Back, D).

% F ⊑ ⊥  ⊢  ∃r.F ⊑ ⊥
yields(Existential, Bottom) :- bottom(Bottom), subsumer(F, Bottom), successor(Existential, _, F).

subsumer(F, D) :- subsumer(F, Existential), yields(Existential, D).

#show yields/2.
