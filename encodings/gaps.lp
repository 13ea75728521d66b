% The contexts for which saturation.lp may have missed a subsumer, so that the tableau must look.
%
% In EL the saturated contexts form a model, with one node for each context. Outside EL that model
% may need more: a disjunct for each disjunction, and at a successor the fillers of its
% predecessor's universal restrictions. This program overestimates what those additions lead to.
% A context has a gap if the model may then fail. It is open if it has a gap, or may gain a class.
%
% Each rule joins two atoms, because clingo orders longer joins of these tables badly.
%   reads    what saturation.lp reads and derives, and
%            beyond(C)                     only the tableau can handle C
%            below(R, S)                   r ⊑ s
%            option(Disjunction, C)        C is a disjunct
%            first_option(Disjunction, C)  C is the disjunct that the model takes
%            at_most(C, N, R)              C is an at-most restriction ≤n r
%            at_least(Existential, N)      the restriction asks for N successors, more than one
%            most_additions(N)             how many additions are worth tracing
%   derives  open(F)                       F may have more subsumers
%            seed(Existential, D)          Existential ⊑ D, which the tableau will have use for
#defined beyond/1.  #defined below/2.
#defined option/2.  #defined first_option/2.  #defined at_most/3.  #defined at_least/2.

% The link of an existential restriction leads to the context G by Role, and back from it by Back.
reaches(Existential, Role, G) :- successor(Existential, Own, G), below(Own, Role).
leads_back_by(Existential, Back, G) :- successor(Existential, Own, G), leads_back(Own, Back).
% F has a successor G by Role, for this existential restriction.
child(F, Role, Existential, G) :- reaches(Existential, Role, G), subsumer(F, Existential).

% ---- What only the tableau can do

% Nominals, self restrictions and data.
gap(F) :- beyond(C), subsumer(F, C).

% An at-most restriction may force a merge or a clash: if it counts a restriction that asks for too
% many successors, or two restrictions, or one and the predecessor. An existential restriction is
% unsettled if whatever has it has a gap.
limits(F, N, Role) :- at_most(Bound, N, Role), subsumer(F, Bound).
counted(F, N, Role, Existential) :- limits(F, N, Role), child(F, Role, Existential, _).
gap(F) :- counted(F, N, _, Existential), at_least(Existential, M), M > N.
gap(F) :- counted(F, _, Role, One), counted(F, _, Role, Other), One < Other.
unsettled(Existential) :- counted(F, _, Back, _), leads_back_by(Existential, Back, F).

% ---- What a model has to add

% F ⊑ ∀r.D, F ⊑ ∃r.G  ⊢  the member of G that is the successor of F is also a D
passes(C, Role, D) :- only(C, Role, D), below(_, Role).
sends(F, Role, D) :- passes(C, Role, D), subsumer(F, C).
adds(F, Existential, G, D) :- sends(F, Role, D), child(F, Role, Existential, G), not subsumer(G, D).
added(G, D) :- adds(_, _, G, D).

% F ⊑ C ⊔ D, and F has neither  ⊢  the model chooses the first option
has_option(F, Disjunction, C) :- option(Disjunction, C), subsumer(F, Disjunction).
met(F, Disjunction) :- has_option(F, Disjunction, C), subsumer(F, C).
chooses(F, C) :- first_option(Disjunction, C), subsumer(F, Disjunction), not met(F, Disjunction).

% With too many additions, tracing them would cost more than the tableau. Then all of them matter.
crowded :- most_additions(N), #count { G, D : added(G, D) } > N.

% ---- What may follow from that
% This is an upper bound: all that is added to any member of a context is taken to hold together.
% Each step records as its cause one premise that is only possible, so that the next section can
% trace it back. Where two premises are only possible, one cause is enough, as the step needs both.
%   possible(F, C)                       some member of F may be given C
%   gains(F, C)                          … even one that has no predecessor
%   causes(F, C, D)                      C at a member of F may bring D there
%   passes_on(F, C, Existential, G, D)   … or to its successor
%   passes_back(F, C, Existential, D)    … or to its predecessor

gains(F, C) :- chooses(F, C).
arrives(F, C) :- gains(F, C).
arrives(G, D) :- added(G, D).
arrives(G, D) :- passes_on(_, _, _, G, D).
possible(F, C) :- arrives(F, C), not crowded.
possible(F, D) :- causes(F, _, D).

% The rules of saturation.
causes(F, C, D) :- possible(F, C), unfolds(C, D), not subsumer(F, D).
causes(F, C, D) :- possible(F, C), yields(C, D), not subsumer(F, D).
causes(F, C, D) :- possible(F, C), may_yield(C, D), not subsumer(F, D).
causes(F, C, D) :- possible(F, C), first_option(C, D), not subsumer(F, D).
may_await(F, C, D, E) :- possible(F, C), jointly(C, D, E), not subsumer(F, E).
causes(F, C, E) :- may_await(F, C, D, E), subsumer(F, D).
causes(F, C, E) :- may_await(F, C, D, E), possible(F, D).
causes(F, D, E) :- possible(F, D), awaits(F, D, E), not subsumer(F, E).

% Universal restrictions, towards a successor.
may_send(F, C, Role, D) :- possible(F, C), only(C, Role, D).
may_have(F, Role, Existential, G) :- possible(F, Existential), reaches(Existential, Role, G).
passes_on(F, C, E, G, D) :- may_send(F, C, Role, D), child(F, Role, E, G), not subsumer(G, D).
passes_on(F, C, E, G, D) :- may_send(F, C, Role, D), may_have(F, Role, E, G), not subsumer(G, D).
passes_on(F, E, E, G, D) :- may_have(F, Role, E, G), sends(F, Role, D), not subsumer(G, D).

% Universal restrictions, towards the predecessor. If the cause came from a predecessor, only that
% one is affected. If the context gained it by itself, every predecessor is.
passes_back(G, C, E, D) :- may_send(G, C, Back, D), leads_back_by(E, Back, G), not yields(E, D).
passes_back(G, C, E, D) :- causes(G, C, Next), passes_back(G, Next, E, D).
causes(F, C, D) :- passes_on(F, C, E, G, Sent), passes_back(G, Sent, E, D), not subsumer(F, D).
gains(F, D) :- adds(F, E, G, Sent), passes_back(G, Sent, E, D), not subsumer(F, D).
may_yield(E, D) :- gains(G, C), passes_back(G, C, E, D).
gains(F, D) :- may_yield(E, D), subsumer(F, E), not subsumer(F, D).

% ---- Which additions matter
% Those that may lead to a clash, or to what only the tableau can do.

matters(F, C) :- arrives(F, C), crowded.
matters(F, C) :- possible(F, C), bottom(C).
matters(F, C) :- possible(F, C), beyond(C).
matters(F, C) :- possible(F, C), at_most(C, _, _).
matters(F, C) :- possible(F, C), unsettled(C).
matters(F, C) :- may_have(F, Role, C, _), limits(F, _, Role).
matters(F, C) :- causes(F, C, D), matters(F, D).
matters(F, C) :- passes_on(F, C, _, G, D), matters(G, D).
gap(F) :- adds(F, _, G, D), matters(G, D).
gap(F) :- gains(F, C), matters(F, C).

% F ⊑ ∃r.G, and G has a gap  ⊢  F has a gap
unsettled(Existential) :- gap(F), successor(Existential, _, F).
gap(F) :- unsettled(Existential), subsumer(F, Existential).
open(F) :- gap(F).

% Without a gap the model exists. A class that F gains in it is a possible subsumer, to be tested.
brings_class(F, C) :- possible(F, C), concluded(C).
brings_class(F, C) :- causes(F, C, D), brings_class(F, D).
open(F) :- gains(F, C), brings_class(F, C).

% ---- What the caller reads

% The tableau will visit the open contexts and their successors, so it gets the seeds of those.
visited(F) :- open(F).
visited(G) :- expands(Existential), successor(Existential, _, G).
expands(Existential) :- visited(F), subsumer(F, Existential), successor(Existential, _, _).

#show open/1.
#show seed(Existential, D) : expands(Existential), yields(Existential, D).
