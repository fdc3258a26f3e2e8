"""Read a language's catalogue, and write it again with the messages that the product now has."""

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from mgcore.language import LANGUAGES
from mgcore.language.catalogues import path_of
from tools.messages.template import template

_HEADER = """\
# {name} translation of mgcore.
# A language model wrote it. docs/languages.md says how to correct it.
msgid ""
msgstr ""
"Project-Id-Version: mgcore\\n"
"Language: {code}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"
"Plural-Forms: nplurals=2; plural=({rule});\\n"

"""


def read(code: str) -> Catalog:
    if not path_of(code).exists():
        return Catalog()
    with path_of(code).open("rb") as file:
        return read_po(file, abort_invalid=True)


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """One text, or its singular and its plural."""
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def entry_for(message: Message, catalogue: Catalog) -> Message | None:
    entry = catalogue.get(forms(message.id)[0], message.context)
    return entry if entry and forms(entry.id) == forms(message.id) else None


def write(code: str, known: Catalog) -> None:
    """A message that is new or reworded has an empty translation. One that the product no longer has is dropped."""
    catalogue = Catalog()
    for message in filter(lambda message: message.id, template()):
        old = entry_for(message, known) or Message(message.id, ("", "") if message.pluralizable else "")
        new = catalogue.add(
            message.id,
            old.string,
            message.locations,
            auto_comments=message.auto_comments,
            user_comments=old.user_comments,
            context=message.context,
        )
        new.flags = (new.flags & {"python-brace-format"}) | (old.flags & {"fuzzy"})  # "5 % of" is no format
    rule = "n > 1" if code == "fr" else "n != 1"
    path_of(code).parent.mkdir(exist_ok=True)
    with path_of(code).open("wb") as file:
        file.write(_HEADER.format(name=LANGUAGES[code].name, code=code, rule=rule).encode())
        write_po(file, catalogue, width=0, omit_header=True, include_lineno=False)
