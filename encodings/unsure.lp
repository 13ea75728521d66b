% Individuals that meet data which nobody can interpret. The tableau finds out whether it matters.
%   reads    uninterpreted(Range), opaque(Value), value_trigger(Property, Range, C)
%   derives  unsure(X)

unsure(X) :- uninterpreted(Range), member(Value, Range), link(X, _, Value), not opaque(Value).
unsure(X) :- uninterpreted(Range), value_trigger(Property, Range, _), link(X, Property, _).
unsure(X) :- opaque(Value), counted(X, _, Value).
