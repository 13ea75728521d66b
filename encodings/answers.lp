% What a person wants to see of an answer set: the user's own names, and no parts of expressions.
%   reads    class(C), property(P), anonymous(X)
#defined class/1.  #defined property/1.  #defined anonymous/1.  #defined holds/2.
#defined same/2.

#show.
#show member(X, C) : member(X, C), class(C), not anonymous(X).
#show link(X, P, Y) : link(X, P, Y), property(P), not anonymous(X), not anonymous(Y).
#show same(X, Y) : same(X, Y), not anonymous(X), not anonymous(Y).
#show holds(P, Terms) : holds(P, Terms).
