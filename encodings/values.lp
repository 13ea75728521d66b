% Data values. A value is a member of each data range that matters to it, or of its complement.
%   reads    value_trigger(Property, Range, C)
%   derives  member(X, C)
#defined value_trigger/3.

% p(x, v), v ∈ R, ∃p.R ⊑ C  ⊢  C(x)
confers(Value, Property, C) :- member(Value, Range), value_trigger(Property, Range, C).
member(X, C) :- confers(Value, Property, C), link(X, Property, Value).
