% Asks Python whether a value is in a range, where that was not known before grounding.
%   reads    tests(Property, Range), decided(Property, Value)
%   derives  member(Value, Range), member(Value, Complement)
#defined tests/2.  #defined decided/2.

tested(Value, Range) :- tests(Property, Range), link(_, Property, Value), not decided(Property, Value).
member(Value, Verdict) :- tested(Value, Range), Verdict = @decide(Value, Range).
