"""Small ontologies for tests, one Manchester axiom a string, with no declarations.

    knowledge("Jack Type Human or Animal", "Jack parent Johnson", rules="Human(?x) -> Mortal(?x)")

Names lie in http://example.org/t#, and get their kinds from where they stand.

- A property is a data property if any line gives it a literal or a datatype, as in `Jack age 5`
  or `age some xsd:integer`, or if `data="age name"` lists it. Otherwise it is an object property.
- `x EquivalentTo y` and `x DisjointWith y` are about properties if x starts with a small letter.
- `Predicate: flag`, `Datatype: Age` and the like declare what no place shows.
- An atom of a rule is a class with one argument, a property with two, and otherwise a Predicate.
- A line with an arrow is a rule, and `rules=` takes one rule a line, with an optional `name:`.

Axioms read `A SubClassOf r some B`, `r o s SubPropertyOf t`, `r InverseOf s`, `Transitive: r`,
`r Domain A`, `A HasKey r, d`, `DisjointClasses: A, B, C`, `a Type A`, `a r b`, `not (a r b)`,
`a SameAs b`, `a DifferentFrom b`, `A rdfs:label "a"`. `Thing`, `Nothing` and `_:x` are known.
"""

from elasp import model as m
from elasp.syntax.common.document import Draft
from elasp.syntax.manchester.axioms import AxiomParser
from elasp.syntax.manchester.reader import OpenVocabulary
from elasp.syntax.manchester.tokens import tokenize

NAMESPACE = "http://example.org/t#"
FILE = "test"


def knowledge(*lines, rules="", data="", file=FILE):
    """A knowledge base of axioms, given as text or as model values, and of rules."""
    lines = [*lines, *(line for line in rules.splitlines() if len(list(tokenize(line))) > 1)]
    draft = Draft("", file, None)
    for line, stated in zip(lines, _parse(lines, data, AxiomParser.line), strict=True):
        first = tokenize(line)[0] if isinstance(line, str) else None
        named = isinstance(stated, m.Rule) and first and first.kind == "keyword"
        draft.add(stated, [m.Annotation(m.LABEL, m.Literal(first.text))] if named else ())
    draft.prefixes[""] = NAMESPACE
    return draft.finish().knowledge


def axioms(*lines, data=""):
    """A list of axioms or rules, read together."""
    return _parse(lines, data, AxiomParser.line)


def axiom(text, data=""):
    """One axiom or rule."""
    return axioms(text, data=data)[0]


def expression(text, data=""):
    """A class expression or a data range."""
    return _parse([text], data, lambda parser: parser.expression(parser.at_data_range()))[0]


def literal(text):
    """A literal, such as `5`, `"five"@en` or `"5"^^xsd:byte`."""
    return _parse([text], "", AxiomParser.literal)[0]


def iri(name):
    """The IRI of a short name."""
    return NAMESPACE + name


def names(*short, kind=m.NamedIndividual):
    """A set of individuals, or of entities of another kind."""
    return {kind(iri(name)) for name in short}


class _Vocabulary(OpenVocabulary):
    def resolve(self, text, *kinds):
        if m.Class in kinds and m.ObjectProperty in kinds and text[0].islower() and ":" not in text:
            kinds = sorted(kinds, key=lambda kind: kind is m.Class)
        return super().resolve(text, *kinds)


def _parse(lines, data, read):
    declared = [m.DataProperty(iri(name)) for name in data.split()]
    draft = Draft("", FILE, None)
    draft.prefixes[""] = NAMESPACE
    while True:
        vocabulary = _Vocabulary(draft, declared)
        results = [
            _parse_line(line, vocabulary, read) if isinstance(line, str) else line for line in lines
        ]
        learnt = {r.entity for r in results if isinstance(r, m.Declaration)}
        learnt |= {*vocabulary.revised(), *_given_data(results)}
        if learnt <= vocabulary.declared:
            return results
        declared += learnt


def _parse_line(line, vocabulary, read):
    parser = AxiomParser(list(tokenize(line)), vocabulary)
    result = read(parser)
    parser.finish()
    return result


def _given_data(results):
    """The data properties, and those that a rule gives a variable of a built-in or data range."""
    yield from (e for e in m.signature(results) if isinstance(e, m.DataProperty | m.Datatype))
    for rule in results:
        if isinstance(rule, m.Rule):
            atoms = [atom for side in (rule.body, *rule.head) for atom in side]
            values = {
                t for a in atoms if isinstance(a, m.BuiltinAtom | m.DataRangeAtom) for t in a.terms
            }
            links = [a for a in atoms if isinstance(a, m.PropertyAtom)]
            values |= {a.terms[1] for a in links if isinstance(a.property, m.DataProperty)}
            yield from (m.DataProperty(a.property.iri) for a in links if a.terms[1] in values)
