% Consequence-based reasoning in the EL part of a terminology, for elasp/asp/saturation.py.
% A context F stands for any member of the concepts that it starts with. There is one for each
% class, and one for the filler of each existential restriction.
%   reads    starts(F, C)                  F starts with C
%            unfolds(C, D)                 C ⊑ D
%            jointly(C, D, E)              C ⊓ D ⊑ E
%            bottom(C)                     C is ⊥
%            only(C, S, D)                 C ⊑ ∀s.D
%            successor(Existential, R, F)  the existential restriction is ∃r.F
%            leads_back(R, S)              r⁻ ⊑ s
%            concluded(C)                  a rule other than unfolding can derive C, and C is or
%                                          unfolds to a class or ⊥
%   derives  subsumer(F, C)                F ⊑ C
%            yields(Existential, D)        Existential ⊑ D
%            above(F, C)                   F ⊑ C, for a concluded C
#defined starts/2.  #defined unfolds/2.  #defined jointly/3.  #defined only/3.
#defined successor/3.  #defined leads_back/2.  #defined concluded/1.

% ⊢  F ⊑ C, for each C that F starts with
subsumer(F, C) :- starts(F, C).

% F ⊑ C, C ⊑ D  ⊢  F ⊑ D
subsumer(F, D) :- subsumer(F, C), unfolds(C, D).

% F ⊑ C, F ⊑ D, C ⊓ D ⊑ E  ⊢  F ⊑ E
awaits(F, D, E) :- subsumer(F, C), jointly(C, D, E).
subsumer(F, E) :- awaits(F, D, E), subsumer(F, D).

% C ⊑ ∀s.D, r⁻ ⊑ s  ⊢  ∃r.C ⊑ D
returns(C, Role, D) :- only(C, Other, D), leads_back(Role, Other).

% F ⊑ C, ∃r.C ⊑ D  ⊢  ∃r.F ⊑ D
yields(Existential, D) :- subsumer(F, C), successor(Existential, Role, F), returns(C, Role, D).

% F ⊑ ⊥  ⊢  ∃r.F ⊑ ⊥
yields(Existential, Bottom) :- bottom(Bottom), subsumer(F, Bottom), successor(Existential, _, F).

% F ⊑ ∃r.G, ∃r.G ⊑ D  ⊢  F ⊑ D
subsumer(F, D) :- subsumer(F, Existential), yields(Existential, D).

% The caller unfolds these conclusions, and what F starts with, to the named classes above F.
#show.
#show above(F, C) : concluded(C), subsumer(F, C).
