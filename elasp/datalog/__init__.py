"""Datalog over tables of integers.

Rules and tables go in, and the tables grow to the least model of the rules. Individuals that turn
out to be equal are merged. A class or a property is just a table here. Only `builtins` looks into
the normal form, for the meaning of values and data ranges.

Read the modules in this order:

    rules        rules, and which of them some goals need
    database     the tables; `indexes` keeps indexes on them
    evaluation   the least model, stratum by stratum; it has an example
    scans        rules without a join, which Python evaluates
    text         rules with a join, as a program for clingo; `joins` orders their atoms
    builtins     calls of built-ins; `ranks` lets clingo compare values itself
    equality     merging equal individuals
    maintenance  following a small change without clingo
    rewriting    optimisations of a program, before it is evaluated; `paths` finds closures
"""
