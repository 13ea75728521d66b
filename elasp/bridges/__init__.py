"""Adapters that let rdflib and owlready2 use elasp. Each is imported only when it is needed."""
