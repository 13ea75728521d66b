"""Stage 4: other candidates, where disjunctive rules or possible equalities leave cases open.

The open cases become an answer-set program, and each answer set is a candidate. An answer that no
candidate can avoid is certain. In ASP's terms, it is a cautious consequence.

Read the modules in this order:

    answer_sets  grounds the program, and asks clingo for a candidate without some answers
    choices      the ASP for one disjunction, and for the relations that equate individuals
    admission    an optimisation: equality is ground lazily
    greedy       an optimisation: Datalog finishes an answer set whose equalities are not ground
"""
