"""The mapping between RDF graphs and OWL 2 with SWRL."""
