% One step of the search for cautious consequences: it asks for an answer set in which some
% possible answer is false. If there is none, all are certain. It is ground once for each step,
% and the caller switches on the constraint of the present step through refuting(step).
%   reads    refuted(step), which a rule for each relation derives from a false candidate
#external refuting(step).

:- refuting(step), not refuted(step).
