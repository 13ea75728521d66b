"""Files and text to the model and back.

From a path to a knowledge base, as `loading.load` goes:

1. `files.decoding` unpacks and decodes the bytes, and `files.detection` tells the syntax from
   how the text begins.
2. `parsing` parses the one file. Functional syntax, OWL/XML, Manchester syntax and OBO give
   axioms, by the reader that `syntaxes` picks. RDF gives only triples so far, and a rule file
   stays text, since what their names stand for may be declared in another file.
3. `imports` finds the imported files, and parses them in the same way.
4. With all declarations known, `shared_kinds` corrects what a Manchester file had to guess,
   `rdf.mapping` turns the triples into axioms, and `swrl.reader` reads the rule files.
5. `loading` joins the parts in one `KnowledgeBase`, and `remarks` words its caveats and warnings.

The way back is `output`, with the writer that `syntaxes` picks. What a user types beside the
files is read by `axiom_text` and `statements`.

Each syntax has a folder. A folder imports only from the rows below its own:

    obo, swrl, data_frames                  which embed one of the syntaxes below
    functional, manchester, owl_xml, rdf
    files                                   paths and addresses to text
    common                                  names, spelling, limits, and the `Draft` to fill

To add a syntax:

1. Give it a folder. Its reader fills a `common.document.Draft`, and its writer turns a
   `KnowledgeBase` into text. `functional` is a small example of both.
2. In `files.detection`, say how a text in it begins and which suffixes its files have, and name it
   in the message that lists what elasp reads.
3. In `syntaxes`, add a case to `read_document`. If it is written too, add a case to `writer_for`
   and a row to `OWL_FORMATS`, from which the commands take their formats.
4. List it in docs/files.md, and in the layers of this package in pyproject.toml.
"""
