% What rules read and conclude. Each rule adds one join of its own, written from its body.
%   reads    concluded_member(X, C), concluded_link(X, P, Y), concluded_same(X, Y), named(X)
%   derives  member(X, C), link(X, P, Y), equated(X, Y), identical(X, Y), known(Value)
#defined concluded_member/2.  #defined concluded_link/3.  #defined concluded_same/2.
#defined same/2.  #defined merged/2.  #defined named/1.  #defined holds/2.
#defined compares/0.  #defined lists_values/0.

member(X, C) :- concluded_member(X, C).
link(X, P, Y) :- concluded_link(X, P, Y).
equated(X, Y) :- concluded_same(X, Y).

% sameAs in a body also holds of an individual and itself.
identical(X, X) :- compares, individual(X).
identical(X, Y) :- compares, same(X, Y).

% A value that a rule has made is as known as one from the input.
known(Value) :- lists_values, concluded_link(_, _, Value), not individual(Value).
