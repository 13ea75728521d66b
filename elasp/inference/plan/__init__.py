"""Stage 1: from a normal form and a question to a Datalog program.

Read the modules in this order:

    translation  the relations, the assertions, and the rules for properties and for clauses
    class_rules  the rules for the terminology, each shown as an inference rule
    relevance    which of those rules can matter to a question
    planner      puts the program together, and has `elasp.datalog.rewriting` optimise it
"""
