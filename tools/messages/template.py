"""Every message of the product, as a gettext catalogue with no translations."""

from functools import cache

from babel.messages import Catalog

from tools.messages import in_code, in_data


@cache
def template() -> Catalog:
    catalogue = Catalog(project="mgcore", fuzzy=False)
    written = [message for path in in_code.source_files() for message in in_code.read(path)[0]]
    for found in (*written, *in_data.declared()):
        english = (found.english, found.plural) if found.plural else found.english
        is_new = catalogue.get(found.english, found.context or None) is None
        notes = [found.note] if found.note and is_new else []
        catalogue.add(english, locations=[(found.place, 0)], auto_comments=notes, context=found.context or None)
    return catalogue
