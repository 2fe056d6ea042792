"""The Spanish translation, and the generated reference, are complete and current."""

import string
import zipfile

import pytest
import reference
import translations
from qgis.core import QgsProcessingException

from rastermend.algorithms.provider import algorithm_classes
from rastermend.algorithms.translation import install_translation, remove_translation
from support import ROOT, SAMPLE

SOURCE = ROOT / "i18n" / "rastermend_es.ts"


def placeholders(text):
    return {(name, form) for _, name, form, _ in string.Formatter().parse(text) if name is not None}


@pytest.fixture
def spanish(plugin, archive, tmp_path):
    with zipfile.ZipFile(archive) as opened:
        opened.extract("rastermend/i18n/rastermend_es.qm", tmp_path)
    assert install_translation("es_MX", tmp_path / "rastermend" / "i18n")
    yield translations.read(SOURCE)
    remove_translation()


def test_every_text_is_translated_with_its_placeholders():
    translated = translations.read(SOURCE)
    assert set(translated) == set(translations.source_texts()), "run: make translations"
    assert [
        text for text, spanish in translated.items() if not spanish or placeholders(spanish) != placeholders(text)
    ] == []
    assert "odel-translated" in translations.note_of(SOURCE)


def test_qt_finds_every_text(spanish):
    from rastermend.core.messages import tr

    assert {text: tr(text) for text in spanish} == spanish


def test_dialogs_show_nothing_but_translated_text(spanish):
    known = tuple(text.partition("{")[0] or text for text in spanish.values())
    for kind in algorithm_classes():
        algorithm = kind().create()
        shown = [algorithm.displayName(), algorithm.group(), algorithm.help_text()]
        for parameter in algorithm.parameterDefinitions():
            shown += [parameter.description(), parameter.help()]
        assert [text for text in shown if not text.startswith(known)] == [], algorithm.name()


def test_errors_are_in_spanish(spanish, run):
    with pytest.raises(QgsProcessingException, match="es una de las entradas"):
        run("neighbourfill", INPUT=str(SAMPLE), OUTPUT=str(SAMPLE))


def test_the_parameter_reference_is_current(plugin):
    assert reference.PAGE.read_text("utf-8") == reference.page(plugin.provider), "run: make docs"
