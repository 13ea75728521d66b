"""The mapping between RDF graphs and OWL 2 with SWRL.

Reading goes from text to triples (`parsing`), sorts those (`graph`), decides what kind of entity
each IRI names (`kinds`), and maps the triples to axioms (`mapping`), which a `store` holds. Writing
(`writer`) goes from axioms to triples (`triples`), and from those to text (`serializing`).
"""
