"""The glossary, and who wrote the translation."""

import streamlit as st

from mgcore.language import ENGLISH, current, tr
from mgcore.reports.glossary import glossary
from mgcore.ui.widgets.show import escape


def _glossary() -> None:
    st.markdown("\n\n".join(f"**{escape(term)}**  \n{escape(meaning)}" for term, meaning in glossary().to_numpy()))


def glossary_button() -> None:
    if st.button(tr("Glossary"), "glossary", icon=":material/menu_book:", type="tertiary"):
        st.dialog(tr("Glossary"), width="medium")(_glossary)()


def translation_note() -> None:
    if current() != ENGLISH:
        note = tr(
            "A language model wrote this translation, and no translator has checked it. To correct it, edit the file "
            "{file} with a tool such as Poedit, and send it to those who maintain mgcore.",
            file=f"data/locale/{current()}.po",
        )
        st.caption(escape(note))
