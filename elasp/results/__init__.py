"""The answer to each kind of question: how it is obtained, its members, and its wording.

Each answer is a subclass of `base.Result`. It decides what to say, and leaves the formats that all
answers share, such as tables and RDF, to `elasp.rendering`.
"""
